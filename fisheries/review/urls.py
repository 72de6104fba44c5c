"""Routes of a stock's or an area's review queue."""

from fisheries.review import queue_pages, settling_pages
from fisheries.routes import for_both

urlpatterns = [
    *for_both("review/", queue_pages.waiting, "review"),
    *for_both("review/accepted/", queue_pages.accepted, "review-accepted"),
    *for_both("review/excluded/", queue_pages.excluded, "review-excluded"),
    *for_both("review/accept/", settling_pages.accept, "review-accept"),
    *for_both("review/reopen/", settling_pages.reopen, "review-reopen"),
    *for_both("review/<int:pk>/exclude/", settling_pages.exclude, "review-exclude"),
    *for_both("review/<int:pk>/correct/", settling_pages.take_suggestion, "review-correct"),
]
