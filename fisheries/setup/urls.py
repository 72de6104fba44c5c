"""Routes for creating a stock and describing it."""

from django.urls import include, path

from fisheries.setup import views
from fisheries.setup.tables import Goals, HarvestRule, SizeClasses

of_a_stock = [
    path("", views.setup, name="setup"),
    path("details/", views.details, name="setup-details"),
    path("remove/", views.remove_stock, name="remove-stock"),
    path("new-site/", views.site, name="new-site"),
    path("sites/<slug:site_slug>/", views.site, name="setup-site"),
    path("sites/<slug:site_slug>/remove/", views.remove_site, name="remove-site"),
    path("size-classes/", views.table, {"rows": SizeClasses}, name="setup-size-classes"),
    path("goals/", views.table, {"rows": Goals}, name="setup-goals"),
    path("harvest-rule/", views.table, {"rows": HarvestRule}, name="setup-harvest-rule"),
    path("forecast/", views.forecast, name="setup-forecast"),
]
urlpatterns = [
    path("new-stock/", views.new_stock, name="new-stock"),
    path("stocks/<slug:slug>/setup/", include(of_a_stock)),
]
