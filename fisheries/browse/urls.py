"""Routes for browsing and correcting records."""

from django.urls import include, path

from fisheries.browse import editing_pages, list_pages, record_page

of_a_kind = [
    path("", list_pages.record_list, name="record-list"),
    path("add/", editing_pages.add, name="record-add"),
    path("removed/", list_pages.removed, name="records-removed"),
    path("<int:pk>/", record_page.record, name="record"),
    path("<int:pk>/correct/", editing_pages.correct, name="record-correct"),
    path("<int:pk>/remove/", editing_pages.remove, name="record-remove"),
    path("<int:pk>/exclude/", editing_pages.exclude, name="record-exclude"),
    path("<int:pk>/include/", editing_pages.include, name="record-include"),
]
urlpatterns = [
    path("stocks/<slug:slug>/records/", list_pages.kinds, name="records"),
    path("stocks/<slug:slug>/records/<slug:kind>/", include(of_a_kind)),
]
