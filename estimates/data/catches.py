"""Sums of harvest records, and how a site's days stand to its season figures."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import hypot

from estimates.data.amounts import Amount
from estimates.data.records import Harvest


@dataclass(frozen=True)
class Catch:
    """The sum of some harvest records."""

    records: Sequence[Harvest]

    @property
    def reported(self) -> float:
        """The fish of the records that give a count."""
        return sum(record.count or 0 for record in self.records)

    @property
    def unknown(self) -> list[Harvest]:
        """The records that give none."""
        return [record for record in self.records if record.count is None]

    @property
    def fish(self) -> float | None:
        """None if part of it is unknown, and 0 if there are no records."""
        return None if self.unknown else self.reported

    @property
    def se(self) -> float:
        return hypot(*(record.se or 0 for record in self.records if record.count is not None))

    def of_class(self, size_class: str) -> "Catch":
        """The empty name chooses the records of no stated size."""
        return Catch([record for record in self.records if record.size_class == size_class])

    def amount(self, level: float) -> Amount:
        return Amount(None) if self.unknown else Amount.normal(self.reported, self.se, level)


@dataclass(frozen=True)
class DaysAndSeason:
    """One site's daily records beside the season figures that include them."""

    days: Catch
    season: Catch

    @property
    def days_exceed(self) -> bool:
        return bool(self.season.records) and self.days.reported > self.season.reported

    @property
    def larger(self) -> Catch:
        """A season figure also covers any of its days that gave no count."""
        return self.season if self.season.records and not self.days_exceed else self.days


def days_and_season(records: Iterable[Harvest]) -> list[DaysAndSeason]:
    """One site's records of one season, by size class where both kinds of record tell sizes."""
    known, unknown_seasons = list(records), []
    if any(record.count is not None for record in known):
        counted = {r.size_class for r in known if r.count is not None}
        unknown_seasons = [r for r in known if not r.date and r.count is None]
        known = [r for r in known if r not in unknown_seasons]
        # An empty season figure says only that there is none yet, unless its class has no other.
        unknown_seasons = [
            r for r in unknown_seasons if r.size_class and counted.isdisjoint(("", r.size_class))
        ]
    by_class = all(r.size_class for r in known if not r.date) and any(
        r.size_class for r in known if r.date
    )
    groups: dict[str, list[Harvest]] = defaultdict(list)
    for record in known:
        groups[record.size_class if by_class else ""].append(record)
    parts = [*groups.values(), *([record] for record in unknown_seasons)]
    return [
        DaysAndSeason(Catch([r for r in part if r.date]), Catch([r for r in part if not r.date]))
        for part in parts
    ]
