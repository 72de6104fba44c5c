"""Routes for creating a stock and describing it and its area."""

from django.urls import include, path

from fisheries.routes import for_area, for_both
from fisheries.setup import area_views, site_views, views
from fisheries.setup.tables import Goals, HarvestRule, SizeClasses

of_a_stock = [
    path("", views.setup, name="setup"),
    path("details/", views.details, name="setup-details"),
    path("remove/", views.remove_stock, name="remove-stock"),
    path("new-site/", site_views.site, name="new-site"),
    path("sites/<slug:site_slug>/", site_views.site, name="setup-site"),
    path("sites/<slug:site_slug>/stop-using/", site_views.stop_using, name="stop-using-site"),
    path("same-fish/", site_views.same_fish, name="setup-same-fish"),
    path("size-classes/", views.table, {"rows": SizeClasses}, name="setup-size-classes"),
    path("goals/", views.table, {"rows": Goals}, name="setup-goals"),
    path("harvest-rule/", views.table, {"rows": HarvestRule}, name="setup-harvest-rule"),
    path("forecast/", views.forecast, name="setup-forecast"),
]
urlpatterns = [
    path("new-stock/", views.new_stock, name="new-stock"),
    path("stocks/<slug:slug>/setup/", include(of_a_stock)),
    *for_both("setup/sites/<slug:site_slug>/remove/", site_views.remove_site, "remove-site"),
    for_area("setup/", area_views.setup, "setup"),
    for_area("setup/details/", area_views.details, "setup-details"),
    for_area("setup/new-stock/", area_views.new_stock, "new-stock"),
    for_area("setup/new-site/", site_views.area_site, "new-site"),
    for_area("setup/sites/<slug:site_slug>/", site_views.area_site, "setup-site"),
]
