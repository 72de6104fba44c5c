"""The flags that wait for a manager, those accepted, and the excluded records."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Max, QuerySet, Value
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fisheries.access import stock_view
from fisheries.browse.cells import Display, Summary
from fisheries.kinds import KINDS, kinds_of
from fisheries.models import Area, Change, Role, Scope, Stock
from fisheries.review.checks import LABELS
from fisheries.review.flags import (
    SAME_DOUBT,
    accepted_flags,
    once_each,
    open_flags,
    standing_acceptances,
)
from fisheries.review.forms import Choice
from fisheries.review.models import AboutRecord, Acceptance, Flag
from fisheries.routes import url_of
from fisheries.store import tables

PAGE_SIZE = 25


@dataclass(frozen=True)
class Item:
    flag: Flag
    label: str
    record: Summary
    other: Summary | None
    acceptance: Acceptance | None
    stocks: list[Stock]
    """In an area's queue, those that have this doubt."""


@require_safe
@stock_view(Role.MANAGER)
def waiting(request: HttpRequest, scope: Scope) -> HttpResponse:
    return render(request, "review/waiting.html", _listing(request, scope, open_flags(scope)))


@require_safe
@stock_view(Role.MANAGER)
def accepted(request: HttpRequest, scope: Scope) -> HttpResponse:
    return render(request, "review/accepted.html", _listing(request, scope, accepted_flags(scope)))


@require_safe
@stock_view(Role.MANAGER)
def excluded(request: HttpRequest, scope: Scope) -> HttpResponse:
    page = Paginator(_excluded(scope), PAGE_SIZE).get_page(request.GET.get("page"))
    ids = [row["id"] for row in page]
    changes = Change.objects.filter(upload__area=scope.area_id, record_id__in=ids)
    versions, exclusions = {}, {}
    for change in changes.select_related("upload__user"):
        versions[change.kind, change.record_id] = change.pk
        if change.after.get("excluded"):
            exclusions[change.kind, change.record_id] = change.upload
    summaries = _summaries(scope, [(row["kind"], row["id"], row["stock"]) for row in page])
    rows = [
        row | {"record": record, "version": versions.get(key, 0), "upload": exclusions.get(key)}
        for row in page
        if (record := summaries.get(key := (row["kind"], row["id"])))
    ]
    return render(request, "review/excluded.html", _tabs(scope) | {"page": page, "rows": rows})


def _listing(request: HttpRequest, scope: Scope, flags: QuerySet[Flag]) -> dict[str, Any]:
    form = Choice(scope, request.GET)
    chosen = form.among(flags)
    page = Paginator(once_each(scope, chosen), PAGE_SIZE).get_page(request.GET.get("page"))
    each = "subject" if isinstance(scope, Area) else "id"
    by_rule = dict(flags.order_by().values_list("rule").annotate(Count(each, distinct=True)))
    return _tabs(scope) | {
        "form": form,
        "page": page,
        "items": _items(scope, list(page), flags),
        "rules": [
            (name, label, by_rule[name]) for name, label in LABELS.items() if name in by_rule
        ],
        "years": list(flags.order_by("-year").values_list("year", flat=True).distinct()),
        "stocks": scope.stock_list() if isinstance(scope, Area) else [],
        "newest": chosen.aggregate(newest=Max("id"))["newest"],
    }


def _tabs(scope: Scope) -> dict[str, Any]:
    tabs = [
        ("review", "Waiting", once_each(scope, open_flags(scope))),
        ("review-accepted", "Accepted", once_each(scope, accepted_flags(scope))),
        ("review-excluded", "Excluded", _excluded(scope)),
    ]
    return {"tabs": [(url_of(scope, route), label, rows.count()) for route, label, rows in tabs]}


def _excluded(scope: Scope) -> QuerySet[Any]:
    first, *rest = (
        kind.records(scope)
        .exclude(excluded="")
        .order_by()
        .values("id", "year", "date", "excluded", "stock", kind=Value(name))
        for name, kind in KINDS.items()
    )
    return first.union(*rest, all=True).order_by("-year", "-date", "kind", "id")


def _items(scope: Scope, flags: list[Flag], listed: QuerySet[Flag]) -> list[Item]:
    others = [(f.other_kind, f.other_id, f.stock_id) for f in flags if f.other_id]
    summaries = _summaries(scope, [*((f.kind, f.record_id, f.stock_id) for f in flags), *others])
    stocks = _stocks_by_subject(listed, flags) if isinstance(scope, Area) else {}
    about = standing_acceptances().filter(
        stock__in={flag.stock_id for flag in flags}, record_id__in=[f.record_id for f in flags]
    )
    acceptances = {_doubt(each): each for each in about.select_related("user")}
    return [
        Item(
            flag,
            LABELS[flag.rule],
            summaries[flag.kind, flag.record_id],
            summaries.get((flag.other_kind, flag.other_id or 0)),
            acceptances.get(_doubt(flag)),
            stocks.get(flag.subject, []),
        )
        for flag in flags
        if (flag.kind, flag.record_id) in summaries  # unless it was removed this instant
    ]


def _stocks_by_subject(listed: QuerySet[Flag], shown: list[Flag]) -> dict[str, list[Stock]]:
    twins = listed.filter(subject__in=[flag.subject for flag in shown]).select_related("stock")
    stocks: dict[str, list[Stock]] = defaultdict(list)
    for flag in twins.order_by("stock__name"):
        if flag.stock not in stocks[flag.subject]:
            stocks[flag.subject].append(flag.stock)
    return stocks


def _doubt(about: AboutRecord) -> tuple[object, ...]:
    return tuple(getattr(about, name) for name in SAME_DOUBT)


def _summaries(
    scope: Scope, records: Iterable[tuple[str, int, int | None]]
) -> dict[tuple[str, int], Summary]:
    """Each record is given by its kind, id and stock. An area links a stock's own kinds to it."""
    stock_ids: dict[str, dict[int, int | None]] = defaultdict(dict)
    for name, record_id, stock_id in records:
        stock_ids[name][record_id] = stock_id
    display, own, summaries = Display(scope), kinds_of(scope), {}
    stocks = Stock.objects.filter(area=scope.area_id).in_bulk() if stock_ids.keys() - own else {}
    for name, stock_of in stock_ids.items():
        kind = own.get(name, KINDS[name])
        for record in tables.read(kind, scope, id__in=stock_of):
            holder = None if name in own else stocks[stock_of[record.id]]
            summaries[name, record.id] = display.summary(kind, record.id, record.values, holder)
    return summaries
