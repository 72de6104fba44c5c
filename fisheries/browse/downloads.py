"""Chosen records as a file that Runcast can read again."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from fisheries import canonical_csv, workbook
from fisheries.kinds.definition import Kind
from fisheries.models import Scope
from fisheries.scopes import season_of

FORMATS = ("csv", "xlsx")
MOST_ROWS_IN_A_SHEET = 1_048_575
# Without it Excel reads the file as Windows-1252.
BYTE_ORDER_MARK = "\ufeff"


def download(scope: Scope, kind: Kind, records: QuerySet[Any], extension: str) -> HttpResponse:
    rows = _rows(scope, kind, records)
    if extension == "csv":
        response = HttpResponse(BYTE_ORDER_MARK, content_type="text/csv; charset=utf-8")
        canonical_csv.write_table(response, kind.columns, rows)
    else:
        book = workbook.write_workbook([workbook.Sheet(kind.name, list(kind.columns), rows)])
        response = HttpResponse(book, content_type=workbook.CONTENT_TYPE)
    name = f"{scope.slug}-{kind.name}{'-simulated' if scope.simulated else ''}.{extension}"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def column_lookups(kind: Kind) -> list[str]:
    return [f"{name}__slug" if name in kind.site_columns else name for name in kind.columns]


def _rows(scope: Scope, kind: Kind, records: QuerySet[Any]) -> Iterator[Sequence[object]]:
    """`year` is the season."""
    spans_new_year = scope.calendar.spans_new_year
    for row in records.values_list(*column_lookups(kind)).iterator(5000):
        if spans_new_year:
            values = dict(zip(kind.columns, row, strict=True))
            yield list((values | {"year": season_of(scope, kind, values)}).values())
        else:
            yield row
