"""Storing the demo, and keeping its river in the middle of a run as the days go by."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from estimates.core.simulation import KINDS as SIMULATED_KINDS
from estimates.core.simulation import Calendar, River, Row, describe, records, simulate
from estimates.core.simulation.description import TIMEZONE
from fisheries import folders, store
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.models import Stock, Upload
from publishing.examples import issue_examples, withdraw_examples
from runcast.demo.calendar import calendar_peaking_on, last_day_of_data

REPORTS = Path(__file__).parent / "reports"
PAST_SEASONS = 25
SEED = 1
RECEIPT = "demo:"
MIDDLE_ENDS_AT = 0.85  # of the run


@dataclass(frozen=True)
class Progress:
    """Which simulation a river follows and how far it has got. Kept as an upload's receipt."""

    peak: date
    through: date

    @classmethod
    def of(cls, upload: Upload) -> Self:
        return cls(*map(date.fromisoformat, upload.receipt.removeprefix(RECEIPT).split("/")))

    @property
    def receipt(self) -> str:
        return f"{RECEIPT}{self.peak}/{self.through}"

    @property
    def calendar(self) -> Calendar:
        return calendar_peaking_on(self.peak)

    @property
    def days_open(self) -> int:
        return (self.through - self.calendar.opening(self.peak.year) + timedelta(1)).days

    @property
    def past_the_middle(self) -> bool:
        return bool(self.calendar.run_curve()[: self.days_open].sum() > MIDDLE_ENDS_AT)

    @property
    def over(self) -> bool:
        return self.days_open >= self.calendar.days

    def rows(self) -> dict[str, list[Row]]:
        years = range(self.peak.year - PAST_SEASONS, self.peak.year + 1)
        history = simulate(River(self.calendar), years, np.random.default_rng(SEED))
        return records(history, through=self.through)


def load_reports() -> None:
    for folder in sorted(path.parent for path in REPORTS.glob("*/stock.toml")):
        if not Stock.objects.filter(slug=folder.name).exists():
            folders.load(folder)


def issue_bulletins() -> None:
    if (latest := _our_uploads().first()) and latest.stock:
        issue_examples(latest.stock)


@transaction.atomic
def keep_river_running(today: date | None = None) -> None:
    """Add the days since the last start.

    Once its run is nearly past, a river that holds only simulated records is simulated afresh
    around today. One that people have added to runs to its end, and a new one starts beside it.
    """
    through = last_day_of_data(today or timezone.localdate(timezone=ZoneInfo(TIMEZONE)))
    fresh = Progress(peak=through, through=through)
    ours = _our_uploads()
    if (latest := ours.first()) and latest.stock:
        stock, before = latest.stock, Progress.of(latest)
        now = Progress(before.peak, through)
        if through <= before.through:
            return
        with store.locked(stock):
            theirs = stock.uploads.exclude(pk__in=ours), stock.publications.exclude(user=None)
            if now.past_the_middle and not any(made.exists() for made in theirs):
                _clear(stock)
                _store(stock, fresh, fresh.rows())
                return
            if not before.over:
                _store(stock, now, _news(stock, before, now))
            if not now.over:
                return
    _store(_new_river(through.year - PAST_SEASONS), fresh, fresh.rows())


def _our_uploads() -> QuerySet[Upload]:
    return Upload.objects.filter(stock__simulated=True, user=None, receipt__startswith=RECEIPT)


def _new_river(first_year: int) -> Stock:
    taken = set(Stock.objects.values_list("slug", flat=True))
    numbers = ("" if number == 1 else f" {number}" for number in count(1))
    names = ((f"demo-river{n}".replace(" ", "-"), f"Demo River{n} Chinook") for n in numbers)
    slug, name = next(pair for pair in names if pair[0] not in taken)
    description = describe(River(), slug=slug, name=name, goal_from_year=first_year)
    return Description.parse(description).save()


def _clear(stock: Stock) -> None:
    withdraw_examples(stock)
    for name in SIMULATED_KINDS:
        KINDS[name].records(stock).delete()
    stock.uploads.all().delete()


def _news(stock: Stock, before: Progress, now: Progress) -> dict[str, list[Row]]:
    return {
        name: list(_not_yet_entered(stock, name, rows, before)) for name, rows in now.rows().items()
    }


def _not_yet_entered(stock: Stock, name: str, rows: list[Row], before: Progress) -> Iterator[Row]:
    """The rows after the last start, less any day or figure that someone has entered."""
    year = before.peak.year
    stored = KINDS[name].records(stock).filter(year=year)
    closing = [row for row in rows if row.get("year") == year]
    if name == "runs":
        entered = stored.values().first() or {}
        finals = {c: v for c, v in closing[0].items() if c != "forecast" and entered.get(c) is None}
        yield from [finals | {"year": year}] if finals else []
    elif name == "returns_by_age":
        yield from [] if stored.exists() else closing
    else:
        days = set(stored.values_list("date", "site__slug"))
        new = (row for row in rows if row["date"] > before.through)
        yield from (row for row in new if (row["date"], row["site"]) not in days)


def _store(stock: Stock, progress: Progress, rows_by_kind: Mapping[str, list[Row]]) -> None:
    batches = [
        store.Batch(KINDS[name], [store.Row(0, row) for row in rows], adds=True)
        for name, rows in rows_by_kind.items()
        if rows
    ]
    store.commit(
        stock,
        batches,
        user=None,
        source=f"Simulated records up to {progress.through}",
        receipt=progress.receipt,
        leave_out_wrong=True,  # someone may have renamed a site or a size class
    )
