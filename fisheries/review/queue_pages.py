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
from fisheries.kinds import KINDS
from fisheries.models import Change, Role, Stock
from fisheries.review.checks import LABELS
from fisheries.review.flags import SAME_DOUBT, accepted_flags, open_flags, standing_acceptances
from fisheries.review.forms import Choice
from fisheries.review.models import AboutRecord, Acceptance, Flag
from fisheries.store import tables

PAGE_SIZE = 25


@dataclass(frozen=True)
class Item:
    flag: Flag
    label: str
    record: Summary
    other: Summary | None
    acceptance: Acceptance | None


@require_safe
@stock_view(Role.MANAGER)
def waiting(request: HttpRequest, stock: Stock) -> HttpResponse:
    return render(request, "review/waiting.html", _listing(request, stock, open_flags(stock)))


@require_safe
@stock_view(Role.MANAGER)
def accepted(request: HttpRequest, stock: Stock) -> HttpResponse:
    return render(request, "review/accepted.html", _listing(request, stock, accepted_flags(stock)))


@require_safe
@stock_view(Role.MANAGER)
def excluded(request: HttpRequest, stock: Stock) -> HttpResponse:
    page = Paginator(_excluded(stock), PAGE_SIZE).get_page(request.GET.get("page"))
    changes = Change.objects.filter(upload__stock=stock, record_id__in=[row["id"] for row in page])
    versions, exclusions = {}, {}
    for change in changes.select_related("upload__user"):
        versions[change.kind, change.record_id] = change.pk
        if change.after.get("excluded"):
            exclusions[change.kind, change.record_id] = change.upload
    summaries = _summaries(stock, [(row["kind"], row["id"]) for row in page])
    rows = [
        row | {"record": record, "version": versions.get(key, 0), "upload": exclusions.get(key)}
        for row in page
        if (record := summaries.get(key := (row["kind"], row["id"])))
    ]
    return render(request, "review/excluded.html", _tabs(stock) | {"page": page, "rows": rows})


def _listing(request: HttpRequest, stock: Stock, flags: QuerySet[Flag]) -> dict[str, Any]:
    form = Choice(stock, request.GET)
    chosen = form.among(flags)
    page = Paginator(chosen, PAGE_SIZE).get_page(request.GET.get("page"))
    by_rule = dict(flags.order_by().values_list("rule").annotate(Count("id")))
    return _tabs(stock) | {
        "form": form,
        "page": page,
        "items": _items(stock, list(page)),
        "rules": [
            (name, label, by_rule[name]) for name, label in LABELS.items() if name in by_rule
        ],
        "years": list(flags.order_by("-year").values_list("year", flat=True).distinct()),
        "newest": chosen.aggregate(newest=Max("id"))["newest"],
    }


def _tabs(stock: Stock) -> dict[str, Any]:
    return {
        "tabs": [
            ("review", "Waiting", open_flags(stock).count()),
            ("review-accepted", "Accepted", accepted_flags(stock).count()),
            ("review-excluded", "Excluded", _excluded(stock).count()),
        ]
    }


def _excluded(stock: Stock) -> QuerySet[Any]:
    first, *rest = (
        kind.records(stock)
        .exclude(excluded="")
        .order_by()
        .values("id", "year", "date", "excluded", kind=Value(name))
        for name, kind in KINDS.items()
    )
    return first.union(*rest, all=True).order_by("-year", "-date", "kind", "id")


def _items(stock: Stock, flags: list[Flag]) -> list[Item]:
    others = [(flag.other_kind, flag.other_id) for flag in flags if flag.other_id]
    summaries = _summaries(stock, [*((flag.kind, flag.record_id) for flag in flags), *others])
    about = standing_acceptances().filter(stock=stock, record_id__in=[f.record_id for f in flags])
    acceptances = {_doubt(each): each for each in about.select_related("user")}
    return [
        Item(
            flag,
            LABELS[flag.rule],
            summaries[flag.kind, flag.record_id],
            summaries.get((flag.other_kind, flag.other_id or 0)),
            acceptances.get(_doubt(flag)),
        )
        for flag in flags
        if (flag.kind, flag.record_id) in summaries  # unless it was removed this instant
    ]


def _doubt(about: AboutRecord) -> tuple[object, ...]:
    return tuple(getattr(about, name) for name in SAME_DOUBT)


def _summaries(stock: Stock, records: Iterable[tuple[str, int]]) -> dict[tuple[str, int], Summary]:
    display, ids = Display(stock), defaultdict(list)
    for kind, record_id in records:
        ids[kind].append(record_id)
    return {
        (kind, record.id): display.summary(KINDS[kind], record.id, record.values)
        for kind in ids
        for record in tables.read(KINDS[kind], stock, id__in=ids[kind])
    }
