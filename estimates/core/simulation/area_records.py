"""What the crews of a simulated area wrote down."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from estimates.core.simulation.area import CHINOOK, CHUM, SOCKEYE, AreaHistory
from estimates.core.simulation.area_description import SONAR, SOUTH_FORK
from estimates.core.simulation.description import KINDS
from estimates.core.simulation.field_records import DAILY, Row, records

# Only Chinook are tagged and aged, and no one reconstructs the run of chum.
RECORDED = {
    CHINOOK: KINDS,
    SOCKEYE: ("runs", "catch_effort", "harvests"),
    CHUM: ("catch_effort", "harvests"),
}


def area_records(
    history: AreaHistory, *, through: date | None = None, daily_seasons: int | None = None
) -> dict[str, dict[str, list[Row]]]:
    """Rows by species and kind, as `records` gives them.

    Only the last `daily_seasons` have records by day. Earlier ones have their yearly figures.
    """
    through = through or date.max
    rows = {}
    for species, whole in history.species.items():
        recent = replace(whole, seasons=whole.seasons[-(daily_seasons or len(whole.seasons)) :])
        daily = [kind for kind in RECORDED[species] if kind in DAILY]
        yearly = [kind for kind in RECORDED[species] if kind not in DAILY]
        rows[species] = records(whole, through=through, kinds=yearly)
        rows[species] |= records(recent, through=through, kinds=daily)
        counts = (row for each in recent.seasons for row in _counts(history, species, each.year))
        rows[species].setdefault("weir_counts", []).extend(
            row for row in counts if row["date"] <= through
        )
    return rows


def _counts(history: AreaHistory, species: str, year: int) -> Iterator[Row]:
    """At the sonar and, of sockeye, at each fork's weir. One flood stops both weirs."""
    season = history.species[species].season(year)
    sonar = history.sonar[species][year][: history.area.calendar.entry_days + 1]
    for day, count in zip(season.dates, sonar.tolist(), strict=False):
        yield {"date": day, "site": SONAR, "count": count}
    if species == SOCKEYE:
        south = history.south_fork[year]
        yield from DAILY["weir_counts"](replace(season, passage=season.passage - south))
        for row in DAILY["weir_counts"](replace(season, passage=south)):
            yield row | {"site": SOUTH_FORK}
