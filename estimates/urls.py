"""Routes for what is concluded."""

from django.urls import include, path

from estimates.pages import adoption, analysis_page, area_home, jobs, overview
from fisheries.routes import for_area

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("jobs/", jobs.jobs, name="jobs"),
    for_area("", area_home.area_home, "home"),
    path("stocks/<slug:slug>/", analysis_page.stock_home, name="season"),
    path("stocks/<slug:slug>/estimates/<slug:name>/", analysis_page.analysis_page, name="analysis"),
    path("stocks/<slug:slug>/adopt-forecast/", adoption.adopt_forecast, name="adopt-forecast"),
    path("", include("estimates.closing.urls")),
]
