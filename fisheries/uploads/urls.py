"""Routes for sending a file, and for the history of what was sent."""

from django.urls import include, path

from fisheries.routes import for_both
from fisheries.uploads import history_pages, sending_pages

of_a_stock = [
    path("upload/", sending_pages.upload, name="upload"),
    path("upload/blank/<slug:kind>.xlsx", sending_pages.blank, name="blank-sheet"),
    path("upload/<uuid:pk>/", sending_pages.preview, name="upload-preview"),
    path("upload/<uuid:pk>/progress/", sending_pages.progress, name="upload-progress"),
]
urlpatterns = [path("stocks/<slug:slug>/", include(of_a_stock))]
urlpatterns += [
    *for_both("history/", history_pages.history, "uploads"),
    *for_both("history/<int:pk>/", history_pages.detail, "upload-detail"),
    *for_both("history/<int:pk>/original/", history_pages.original, "upload-original"),
    *for_both("history/<int:pk>/undo/", history_pages.undo, "upload-undo"),
]
