"""Routes for what was observed."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
