"""Routes for what is concluded."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
