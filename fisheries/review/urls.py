"""Routes of the review queue."""

from django.urls import include, path

from fisheries.review import queue_pages, settling_pages

of_a_stock = [
    path("", queue_pages.waiting, name="review"),
    path("accepted/", queue_pages.accepted, name="review-accepted"),
    path("excluded/", queue_pages.excluded, name="review-excluded"),
    path("accept/", settling_pages.accept, name="review-accept"),
    path("reopen/", settling_pages.reopen, name="review-reopen"),
    path("<int:pk>/exclude/", settling_pages.exclude, name="review-exclude"),
    path("<int:pk>/correct/", settling_pages.take_suggestion, name="review-correct"),
]
urlpatterns = [path("stocks/<slug:slug>/review/", include(of_a_stock))]
