"""Routes for browsing and correcting the records of a stock or an area."""

from fisheries.browse import editing_pages, list_pages, record_page
from fisheries.routes import for_both

KIND, RECORD = "records/<slug:kind>/", "records/<slug:kind>/<int:pk>/"

urlpatterns = [
    *for_both("records/", list_pages.kinds, "records"),
    *for_both(KIND, list_pages.record_list, "record-list"),
    *for_both(f"{KIND}add/", editing_pages.add, "record-add"),
    *for_both(f"{KIND}removed/", list_pages.removed, "records-removed"),
    *for_both(RECORD, record_page.record, "record"),
    *for_both(f"{RECORD}correct/", editing_pages.correct, "record-correct"),
    *for_both(f"{RECORD}remove/", editing_pages.remove, "record-remove"),
    *for_both(f"{RECORD}exclude/", editing_pages.exclude, "record-exclude"),
    *for_both(f"{RECORD}include/", editing_pages.include, "record-include"),
]
