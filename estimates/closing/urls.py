"""The route for closing a season."""

from django.urls import path

from estimates.closing import views

urlpatterns = [path("stocks/<slug:slug>/close/", views.close_season, name="close-season")]
