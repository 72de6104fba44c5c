"""Routes of the RMIS import."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
