"""The kinds of records, the records of a kind, and those that were removed."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Exists, Max, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fisheries.access import stock_view
from fisheries.browse import downloads
from fisheries.browse.cells import Cell, Display, is_figure
from fisheries.browse.filters import Filter
from fisheries.browse.history import typed
from fisheries.browse.requests import kind_named
from fisheries.kinds import KINDS
from fisheries.kinds.definition import Column, Kind
from fisheries.models import Change, Role, Stock
from fisheries.review.flags import open_flags

PAGE_SIZE = 100


@dataclass(frozen=True)
class Heading:
    label: str
    is_number: bool
    order: str
    """As `aria-sort` names it; empty unless the list is sorted by this column."""
    next_sort: str


@dataclass(frozen=True)
class Line:
    id: int
    when: str
    cells: list[Cell]
    excluded: str
    flagged: set[str]


@require_safe
@stock_view(Role.CREW)
def kinds(request: HttpRequest, stock: Stock) -> HttpResponse:
    flags = open_flags(stock).order_by().values_list("kind")
    flagged = Counter(dict(flags.annotate(Count("record_id", distinct=True))))
    held, unused = [], []
    for kind in KINDS.values():
        sums = kind.records(stock).aggregate(
            records=Count("id"), left_out=Count("id", ~Q(excluded="")), newest=Max("date")
        )
        if sums["records"]:
            years = stock.years(kind.name)
            held.append(sums | {"kind": kind, "years": years, "flagged": flagged[kind.name]})
        else:
            unused.append(kind)
    return render(request, "browse/kinds.html", {"held": held, "unused": unused})


@require_safe
@stock_view(Role.CREW)
def record_list(request: HttpRequest, stock: Stock, kind: str) -> HttpResponse:
    shown = kind_named(kind)
    chosen = Filter(stock, shown, request.GET)
    records = chosen.records()
    if (extension := request.GET.get("format", "")) in downloads.FORMATS and chosen.is_valid():
        if extension == "csv" or records.count() <= downloads.MOST_ROWS_IN_A_SHEET:
            return downloads.download(stock, shown, records, extension)
        messages.error(request, "A sheet cannot hold so many rows. Choose fewer, or take the CSV.")
    rows = records.values_list("id", *downloads.column_lookups(shown))
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    columns = _columns_in_use(shown, records)
    context = {
        "kind": shown,
        "form": chosen,
        "page": page,
        "headings": [_heading(c, chosen.sort) for c in (shown.columns["date"], *columns)],
        "lines": _lines(stock, shown, list(page), columns),
        "any_removed": _removals(stock, shown).exists(),
    }
    return render(request, "browse/list.html", context, status=200 if chosen.is_valid() else 400)


@require_safe
@stock_view(Role.CREW)
def removed(request: HttpRequest, stock: Stock, kind: str) -> HttpResponse:
    shown, display = kind_named(kind), Display(stock)
    removals = _removals(stock, shown).select_related("upload__user").order_by("-id")
    page = Paginator(removals, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [
        (display.summary(shown, c.record_id, shown.empty | typed(shown, c.before)), c.upload)
        for c in page
    ]
    return render(request, "browse/removed.html", {"kind": shown, "page": page, "rows": rows})


def _removals(stock: Stock, kind: Kind) -> QuerySet[Change]:
    changes = Change.objects.filter(kind=kind.name)
    later = changes.filter(record_id=OuterRef("record_id"), id__gt=OuterRef("id"))
    return changes.filter(~Exists(later), upload__stock=stock, action=Change.Action.REMOVED)


def _columns_in_use(kind: Kind, records: QuerySet[Any]) -> list[Column]:
    """Most sheets fill few of a kind's columns."""
    columns = [c for c in kind.columns.values() if c.name not in ("year", "date", "excluded")]
    filled = records.aggregate(
        **{f"{c.name}_filled": Count("id", ~Q(**{c.name: c.empty})) for c in columns}
    )
    used = [column for column in columns if filled[f"{column.name}_filled"]]
    figures = [column for column in columns if is_figure(column)]
    if not any(map(is_figure, used)) and "tag" not in kind.columns:
        used += [c for c in figures if c.name in ("count", "catch")] or figures[:1]
    return [column for column in columns if column in used]


def _heading(column: Column, sort: str) -> Heading:
    order = {column.name: "ascending", f"-{column.name}": "descending"}.get(sort, "")
    largest_first = order == "ascending" or (not order and is_figure(column))
    next_sort = f"-{column.name}" if largest_first else column.name
    return Heading(column.label, is_figure(column), order, next_sort)


def _lines(stock: Stock, kind: Kind, rows: list[Any], columns: list[Column]) -> list[Line]:
    flagged: dict[int, set[str]] = {row[0]: set() for row in rows}
    flags = open_flags(stock).filter(kind=kind.name, record_id__in=flagged)
    for record_id, column in flags.values_list("record_id", "column"):
        flagged[record_id].add(column)
    display, lines = Display(stock), []
    for record_id, *row in rows:
        values = dict(zip(kind.columns, row, strict=True))
        when = display.cell(kind.columns["date"], values["date"]).text or str(values["year"])
        cells = [display.cell(column, values[column.name]) for column in columns]
        lines.append(Line(record_id, when, cells, values["excluded"], flagged[record_id]))
    return lines
