"""What the server holds for the latest days, as a phone keeps it for when the link is down."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import Any

from django.db.models import Q, Sum

from fisheries.entry.entries import entry_id, newest_upload
from fisheries.entry.forms import FORMS, RecordForm
from fisheries.kinds import KINDS
from fisheries.models import Site, Stock
from fisheries.review.flags import open_flags
from fisheries.store import tables

DAYS_HELD = 7
# In the order in which the projection prefers them.
MEASURES = ("cpue", "minutes", "effort")
RECORDS_JUDGED = 100


def holdings(stock: Stock, day: date | None) -> dict[str, Any]:
    """The last week's records and those of `day`, with the fish of their seasons' other days."""
    seen = newest_upload(stock)  # first, so that a change made meanwhile counts as unseen
    latest = {stock.today() - timedelta(days=n) for n in range(DAYS_HELD)}
    days = sorted(latest | {day} if day else latest)
    doubts = defaultdict(list)
    for flag in open_flags(stock).filter(kind__in=FORMS, date__in=days):
        doubts[flag.kind, flag.record_id].append(flag.message)
    return {
        "seen": seen,
        "days": days,
        "records": [
            record | {"doubts": doubts[name, record["record"]]}
            for name, form in FORMS.items()
            for record in _records(stock, form, days)
        ],
        "otherDays": [total for name in FORMS for total in _other_days(stock, name, days)],
    }


def measure_of(stock: Stock, site: Site) -> str:
    """How the site's effort has lately been given: an index on another scale would mislead.

    "day" is for a fish wheel or trap, whose records have a catch alone.
    """
    records = KINDS["catch_effort"].records(stock).filter(site=site, date__isnull=False)
    fished = records.filter(Q(catch__isnull=False) | Q(cpue__isnull=False)).reverse()
    used = Counter(
        next((name for name in MEASURES if row[name] is not None), "day")
        for row in fished.values(*MEASURES)[:RECORDS_JUDGED]
    )
    return used.most_common(1)[0][0] if used else "minutes"


def _records(stock: Stock, form: type[RecordForm], days: list[date]) -> list[dict[str, Any]]:
    stored = tables.read(form.kind, stock, year__in={day.year for day in days}, date__in=days)
    uploads = stock.uploads.filter(pk__in={record.origin_id for record in stored})
    origins = {pk: rest for pk, *rest in uploads.values_list("pk", "receipt", "user__username")}
    return [
        {
            "kind": form.kind.name,
            "record": record.id,
            "entry": entry_id(origins[record.origin_id][0]),
            "author": origins[record.origin_id][1],
            "values": form.texts(record.values),
            "excluded": record.values["excluded"],
            "estimated": record.values.get("estimated", False),
        }
        for record in stored
    ]


def _other_days(stock: Stock, kind: str, days: list[date]) -> list[dict[str, Any]]:
    records = KINDS[kind].records(stock).filter(year__in={day.year for day in days}, excluded="")
    records = records.filter(date__isnull=False).exclude(date__in=days)
    if kind == "weir_counts":
        records = records.filter(estimated=False)
    if kind == "tag_releases":
        records = records.filter(fate="released")
    totals = records.order_by("site__slug", "year").values_list("site__slug", "year")
    return [
        {"kind": kind, "site": site, "year": year, "fish": fish}
        for site, year, fish in totals.annotate(
            fish=Sum("catch" if kind == "catch_effort" else "count")
        )
        if fish is not None
    ]
