"""Storing the demo, and keeping its river in the middle of a run as the days go by."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from estimates.core.simulation import Row
from estimates.core.simulation.area import CHINOOK
from estimates.core.simulation.description import TIMEZONE
from fisheries import folders, store
from fisheries.kinds import AREA_KINDS, KINDS, kinds_of
from fisheries.kinds.catch_effort import FishingSet
from fisheries.models import Area, Scope, Stock, Upload
from fisheries.review.models import Flag
from fisheries.review.models import Progress as FlagProgress
from publishing.examples import issue_examples, withdraw_examples
from publishing.models import Publication
from runcast.demo.description import new_area, set_up, simulated_stocks
from runcast.demo.progress import BY_MARK, AreaProgress, Progress

REPORTS = Path(__file__).parent / "reports"


def load_reports() -> None:
    for folder in sorted(path.parent for path in REPORTS.glob("*/stock.toml")):
        if not Stock.objects.filter(slug=folder.name).exists():
            folders.load(folder)


def issue_bulletins() -> None:
    latest = _our_uploads().first()
    if latest and (chinook := simulated_stocks(latest.area).get(CHINOOK)):
        issue_examples(chinook)


@transaction.atomic
def keep_river_running(today: date | None = None) -> None:
    """Add the days since the last start.

    Once its run is nearly past, an area that holds only simulated records is simulated afresh
    around today. One that people have added to runs to its end, and a new one starts beside it.
    """
    today = today or timezone.localdate(timezone=ZoneInfo(TIMEZONE))
    fresh = AreaProgress.peaking_before(today)
    if latest := _our_uploads().first():
        area, before = latest.area, Progress.of(latest.receipt)
        now = before.on(today)
        if now.through <= before.through:
            return
        with store.locked(area):
            if now.past_the_middle and not _is_added_to(area):
                _clear(area)
                _begin(area, fresh)
                return
            if not before.over:
                _store(area, now, before)
                if not now.over:
                    return
    _begin(new_area(fresh), fresh)


def _our_uploads() -> QuerySet[Upload]:
    return Upload.objects.filter(user=None, receipt__regex=f"^({'|'.join(BY_MARK)}):")


def _is_added_to(area: Area) -> bool:
    theirs = (
        area.uploads.exclude(pk__in=_our_uploads()),
        area.stocks.exclude(pk__in=[stock.pk for stock in simulated_stocks(area).values()]),
        Publication.objects.filter(stock__area=area).exclude(user=None),
    )
    return any(made.exists() for made in theirs)


def _clear(area: Area) -> None:
    for kind in AREA_KINDS.values():
        kind.records(area).delete()
    FishingSet.objects.filter(area=area).delete()
    for stock in area.stocks.all():
        withdraw_examples(stock)
        for name in KINDS.keys() - AREA_KINDS:
            KINDS[name].records(stock).delete()
    for review in (Flag, FlagProgress):
        review.objects.filter(stock__area=area).delete()
    area.uploads.all().delete()


def _begin(area: Area, progress: AreaProgress) -> None:
    set_up(area, progress)
    _store(area, progress)


def _store(area: Area, now: Progress, before: Progress | None = None) -> None:
    """All the records, or those that are new since `before`."""
    stocks = simulated_stocks(area)
    at_sites: dict[str, list[Row]] = defaultdict(list)
    for species, by_kind in now.rows().items():
        if not (stock := stocks.get(species)):
            continue
        own = {}
        for name, rows in by_kind.items():
            news = list(_not_yet_entered(stock, name, rows, before)) if before else rows
            if name in AREA_KINDS:
                at_sites[name] += (row | {"species": stock.species_key} for row in news)
            elif news:
                own[name] = news
        if own:
            _commit(stock, now, own)
    _commit(area, now, at_sites)


def _not_yet_entered(stock: Stock, name: str, rows: list[Row], before: Progress) -> Iterator[Row]:
    """The rows after the last start, less any day or figure that someone has entered."""
    kind, year = KINDS[name], before.season
    closing = [row for row in rows if row.get("year") == year]
    if name == "runs":
        entered = kind.records(stock).filter(year=year).values().first() or {}
        finals = {c: v for c, v in closing[0].items() if c != "forecast" and entered.get(c) is None}
        yield from [finals | {"year": year}] if finals else []
    elif name == "returns_by_age":
        yield from [] if kind.records(stock).filter(year=year).exists() else closing
    else:
        # A simulated catch of another species would overwrite the times of someone's set.
        stored = kind.records(stock.area if kind.set_model else stock)
        days = set(stored.filter(date__gt=before.through).values_list("date", "site__slug"))
        new = (row for row in rows if row["date"] > before.through)
        yield from (row for row in new if (row["date"], row["site"]) not in days)


def _commit(scope: Scope, progress: Progress, rows_by_kind: Mapping[str, list[Row]]) -> None:
    batches = [
        store.Batch(kinds_of(scope)[name], [store.Row(0, row) for row in rows], adds=True)
        for name, rows in rows_by_kind.items()
        if rows
    ]
    store.commit(
        scope,
        batches,
        user=None,
        source=f"Simulated records up to {progress.through}",
        receipt=progress.receipt,
        leave_out_wrong=True,  # someone may have renamed a site or a size class
    )
