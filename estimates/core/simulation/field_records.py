"""What the crews of a simulated river wrote down, as rows of each record kind."""

from collections.abc import Callable, Collection, Iterator
from datetime import date, time
from typing import Any

import numpy as np

from estimates.core.simulation.broods import History
from estimates.core.simulation.description import (
    CREEKS,
    KINDS,
    SIZE_CLASSES,
    STATIONS,
    TEST_FISHERY,
)
from estimates.core.simulation.river import AGES
from estimates.core.simulation.season import WEIR, Fish, Season

Row = dict[str, Any]

PER_FISH_KINDS = ("samples", "tag_releases", "tag_recoveries", "inspections")
TAG_COLOURS = ("yellow", "green", "orange", "blue")
FIRST_SET_MINUTE = 7 * 60
FISHING_DAY_MINUTES = 12 * 60


def records(
    history: History,
    *,
    through: date | None = None,
    kinds: Collection[str] = KINDS,
    tagged_seasons: int = 3,
) -> dict[str, list[Row]]:
    """Rows by kind, as they stood at the end of the day `through` (default: all of them).

    A season still under way has its forecast in `runs` and nothing in `returns_by_age`.
    Tags, inspections and samples are kept for the last `tagged_seasons` of the history only.
    """
    through = through or date.max
    first_tagged_year = history.seasons[-1].year - tagged_seasons + 1
    rows: dict[str, list[Row]] = {kind: [] for kind in kinds}
    for season in history.seasons:
        if season.year > through.year:
            break
        over = season.dates[-1] <= through
        for kind in kinds:
            if kind == "runs":
                rows[kind].append(_run(season, over))
            elif kind == "returns_by_age":
                rows[kind] += _returns_by_age(season) if over else []
            elif kind not in PER_FISH_KINDS or season.year >= first_tagged_year:
                rows[kind] += (row for row in DAILY[kind](season) if row["date"] <= through)
    return rows


def _run(season: Season, over: bool) -> Row:
    row = {"year": season.year, "forecast": int(float(f"{season.forecast:.3g}"))}
    return row | {"escapement": season.escapement, "total_run": season.run} if over else row


def _returns_by_age(season: Season) -> list[Row]:
    return [
        {"year": season.year, "age": age, "count": count}
        for age, count in zip(AGES, season.run_by_age.tolist(), strict=True)
    ]


def _clock(season: Season, set_index: int, minutes_in: int = 0) -> time:
    start = FIRST_SET_MINUTE + set_index * (FISHING_DAY_MINUTES // season.minutes.shape[1])
    return time(*divmod(start + minutes_in, 60))


def _catch_effort(season: Season) -> Iterator[Row]:
    days = zip(season.dates, season.minutes.tolist(), season.catch.tolist(), strict=True)
    for day, minutes_by_set, catch_by_set in days:
        for index, (minutes, catch) in enumerate(zip(minutes_by_set, catch_by_set, strict=True)):
            if minutes:
                yield {
                    "date": day,
                    "site": TEST_FISHERY,
                    "set": str(index + 1),
                    "start": _clock(season, index),
                    "stop": _clock(season, index, minutes),
                    "minutes": minutes,
                    "catch": catch,
                }


def _harvests(season: Season) -> Iterator[Row]:
    dates = season.dates
    for party, day in np.argwhere(season.fishery_open).tolist():
        yield {
            "date": dates[day],
            "site": STATIONS[party],
            "count": int(season.harvest[party, day]),
        }


def _weir_counts(season: Season) -> Iterator[Row]:
    days = zip(season.dates, season.passage.tolist(), season.weir_working.tolist(), strict=True)
    for day, count, working in days:
        row = {"date": day, "site": STATIONS[WEIR], "count": count}
        yield row if working else row | {"count": None, "comments": "Weir under water"}


def _surveys(season: Season) -> Iterator[Row]:
    dates = season.dates
    for creek, counts in zip(CREEKS, season.survey_counts.tolist(), strict=True):
        for day, count in zip(season.survey_days.tolist(), counts, strict=True):
            yield {"date": dates[day], "site": creek, "count": count}


def _measurements(season: Season, fish: Fish) -> Iterator[Row]:
    dates = season.dates
    for index, day in enumerate(fish.day.tolist()):
        age = AGES[fish.age[index]]
        yield {
            "date": dates[day],
            "sex": "F" if fish.female[index] else "M",
            "length_mm": int(fish.length_mm[index]),
            # A regenerated scale has lost its freshwater years.
            "age": age if fish.age_readable[index] else f"R{age[1:]}",
        }


def _samples(season: Season) -> Iterator[Row]:
    """Fish alike in every way share a row, as a row of this kind has no name of its own."""
    alike: dict[tuple[Any, ...], Row] = {}
    for fish in _measurements(season, season.samples):
        row = alike.setdefault(tuple(fish.values()), fish | {"site": STATIONS[WEIR], "count": 0})
        row["count"] += 1
    yield from alike.values()


def _tag(season: Season, index: int) -> Row:
    return {
        "tag": f"{season.year % 100:02}{index + 1:04}",
        "tag_colour": TAG_COLOURS[season.year % len(TAG_COLOURS)],
    }


def _tag_releases(season: Season) -> Iterator[Row]:
    for index, fish in enumerate(_measurements(season, season.tags.fish)):
        released = _clock(season, int(season.tags.set[index]), 30)
        yield (
            fish
            | _tag(season, index)
            | {"site": TEST_FISHERY, "time": released, "fate": "released"}
        )


def _tag_recoveries(season: Season) -> Iterator[Row]:
    """The fisheries hand in every tag; the weir reads only those of the fish it inspects."""
    tags, dates = season.tags, season.dates
    for index in np.flatnonzero((tags.station != WEIR) | tags.inspected).tolist():
        where = {"date": dates[tags.arrival_day[index]], "site": STATIONS[tags.station[index]]}
        yield where | _tag(season, index)


def _inspections(season: Season) -> Iterator[Row]:
    tags, dates = season.tags, season.dates
    marked = np.zeros_like(season.untagged_inspected)
    np.add.at(marked, (tags.station, tags.fish.large.astype(int), tags.arrival_day), tags.inspected)
    inspected = season.untagged_inspected + marked
    for station, size, day in np.argwhere(inspected).tolist():
        yield {
            "date": dates[day],
            "site": STATIONS[station],
            "size_class": SIZE_CLASSES[size],
            "inspected": int(inspected[station, size, day]),
            "marked": int(marked[station, size, day]),
        }


DAILY: dict[str, Callable[[Season], Iterator[Row]]] = {
    "catch_effort": _catch_effort,
    "harvests": _harvests,
    "weir_counts": _weir_counts,
    "surveys": _surveys,
    "samples": _samples,
    "tag_releases": _tag_releases,
    "tag_recoveries": _tag_recoveries,
    "inspections": _inspections,
}
