"""Routes for what was observed."""

from django.urls import include, path

urlpatterns = [
    path("", include("fisheries.browse.urls")),
    path("", include("fisheries.entry.urls")),
    path("", include("fisheries.people.urls")),
    path("", include("fisheries.review.urls")),
    path("", include("fisheries.rmis.urls")),
    path("", include("fisheries.setup.urls")),
    path("", include("fisheries.uploads.urls")),
]
