"""Routes for what is concluded."""

from django.urls import path

from estimates.pages import analysis_page, jobs, overview

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("jobs/", jobs.jobs, name="jobs"),
    path("stocks/<slug:slug>/", analysis_page.stock_home, name="season"),
    path("stocks/<slug:slug>/estimates/<slug:name>/", analysis_page.analysis_page, name="analysis"),
]
