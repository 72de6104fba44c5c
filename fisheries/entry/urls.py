"""Routes for the daily form."""

from django.urls import path

from fisheries.entry import views

urlpatterns = [
    path("stocks/<slug:slug>/daily/", views.daily_form, name="daily-form"),
    path("stocks/<slug:slug>/daily/worker.js", views.service_worker, name="daily-form-worker"),
    path("stocks/<slug:slug>/daily/entries/", views.exchange, name="daily-form-entries"),
]
