"""Routes of the RMIS import."""

from django.urls import path

from fisheries.rmis import views

urlpatterns = [path("stocks/<slug:slug>/rmis/", views.rmis, name="rmis")]
