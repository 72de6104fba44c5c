"""A weir's daily counts with the missed days filled.

Days that the agency estimated are filled like any other missed day.
"""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from math import hypot
from statistics import NormalDist

import numpy as np

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.day_numbers import DAYS
from estimates.core.weir_record import FilledSeason, WeirRecord
from estimates.data.apportioning import Part
from estimates.data.calendar import Calendar
from estimates.data.inputs import Inputs, cached
from estimates.data.records import WeirCount
from estimates.data.stock import Site

# Crews keep a weir in until its last few days each bring less than this share of the count.
TAIL_SHARE = 0.01
TAIL_DAYS = 3


@dataclass(frozen=True)
class WeirTable:
    """One weir's seasons side by side. Column 0 is `first_day` of the calendar."""

    record: WeirRecord
    calendar: Calendar
    first_day: int


@dataclass(frozen=True)
class SeasonPassage:
    """The daily series are empty when only the season's figure is on record."""

    counted: float
    in_progress: bool = False
    """Days still to come are in none of the figures."""
    days: FilledSeason | None = field(default=None, repr=False)
    table: WeirTable | None = field(default=None, repr=False)
    part: Part | None = field(default=None, repr=False)
    """Of the fish in `days`, where not all are the stock's. Every figure here is the stock's."""

    def apportioned(self, part: Part | None) -> "SeasonPassage":
        if part is None:
            return self
        counted = float(part.shares @ self._of_all_stocks(~self.filled))
        return replace(self, counted=counted, part=part)

    @cached_property
    def day_numbers(self) -> Ints:
        if not (self.days and self.table):
            return np.zeros(0, dtype=np.int64)
        columns = np.arange(self.days.days.start, self.days.days.stop)
        return np.asarray(self.table.first_day + columns[self._real])

    @cached_property
    def dates(self) -> list[date]:
        if not (self.days and self.table):
            return []
        return [self.table.calendar.date_of(self._year, day) for day in self.day_numbers.tolist()]

    @property
    def fish(self) -> Floats:
        fish = self.days.fish[self._real] if self.days else np.zeros(0)
        return fish * self.part.shares[self.day_numbers] if self.part else fish

    @property
    def filled(self) -> Flags:
        return self.days.missed[self.days.days][self._real] if self.days else np.zeros(0, bool)

    @property
    def total(self) -> float:
        if self.part:
            return float(self.fish.sum())
        return self.days.total if self.days else self.counted

    @property
    def is_exact(self) -> bool:
        return self.part is None and not self.filled.any()

    @property
    def too_much_missing(self) -> bool:
        """If so, `total` is a guess: neither report it nor learn from it."""
        return bool(self.days and self.days.too_much_missing)

    @property
    def cut_short(self) -> bool:
        """It stopped while fish were still passing, and no other season tells how many followed."""
        days = self.days
        if days is None or self.in_progress or days.record.span(days.season).usual_last is not None:
            return False
        if self.table and self.table.calendar.is_last(self._year, int(self.day_numbers[-1])):
            return False
        return bool(self.fish[-TAIL_DAYS:].mean() > TAIL_SHARE * self.total)

    @property
    def variance(self) -> float:
        return self.variance_of(np.ones(len(self.filled), dtype=bool))

    def variance_of(self, chosen: Flags) -> float:
        """Of the fish on the days flagged, such as one week's."""
        if self.days is None:
            return 0
        columns = np.zeros(len(self._real), dtype=bool)
        columns[self._real] = chosen
        of_fill = self.days.variance_of(columns)
        if self.part is None:
            return of_fill
        share = self.part.mean_share(self._of_all_stocks(chosen & self.filled))
        return of_fill * share**2 + self.part.variance_of(self._of_all_stocks(chosen))

    def interval(self, level: float) -> tuple[float, float]:
        """The errors of the fill and of the stock's part add in squares, on each side."""
        if self.days is None:
            return self.counted, self.counted
        lower, upper = self.days.interval(level)
        if self.part is None:
            return lower, upper
        share = self.part.mean_share(self._of_all_stocks(self.filled))
        reach = self._se_of_part * NormalDist().inv_cdf((1 + level) / 2)
        below, above = (hypot(share * (limit - self.days.total), reach) for limit in (lower, upper))
        return self.total - below, self.total + above

    @cached_property
    def _se_of_part(self) -> float:
        every = np.ones(len(self.filled), dtype=bool)
        return float(self.part.variance_of(self._of_all_stocks(every)) ** 0.5) if self.part else 0

    def _of_all_stocks(self, chosen: Flags) -> Floats:
        """The fish of the days flagged, by day of the season."""
        fish = np.zeros(DAYS)
        if self.days:
            fish[self.day_numbers] = self.days.fish[self._real] * chosen
        return fish

    @property
    def _year(self) -> int:
        return int(self.days.record.years[self.days.season]) if self.days else 0

    @property
    def _real(self) -> Flags:
        """The columns that are dates of this season: all but a 29 February that it lacks."""
        days = self.days
        return ~days.record.no_date[days.season, days.days] if days else np.zeros(0, bool)


def filled_passage(
    inputs: Inputs,
    site: Site,
    year: int,
    through: date | None,
    *,
    in_progress: bool,
    fill_ends: bool = True,
) -> SeasonPassage | None:
    """From the records up to a date, or else all. None with no daily records that season.

    Gaps are filled before the stock's part is taken, so these are the fish of every stock.
    A weir `in_progress` stands at its newest count. With `fill_ends`, a late start is filled, and
    so is a finished weir's early end.
    """
    table = _weir_table(inputs, site, through)
    if table is None or year not in table.record.years:
        return None
    record = table.record
    season = int(np.searchsorted(record.years, year))
    first, last = int(record.firsts[season]), int(record.lasts[season])
    if fill_ends:
        first, last = record.span(season).first, record.span(season).last
    if in_progress:
        counted = np.flatnonzero(np.isfinite(record.counts[season]))
        last = int(counted[-1] if len(counted) else record.lasts[season])
    days = record.filled(season, first, last)
    return SeasonPassage(days.counted, in_progress, days, table)


@cached
def _weir_table(inputs: Inputs, site: Site, through: date | None) -> WeirTable | None:
    days = tuple(
        (record.year, record.date, None if record.estimated else record.count)
        for record in inputs.records(WeirCount, site=site)
        if record.date and record.date <= (through or date.max)
    )
    return _table_of(inputs.calendar, days) if days else None


@lru_cache(maxsize=4)  # each season of a stock has its own Inputs, but they share one fit
def _table_of(calendar: Calendar, days: tuple[tuple[int, date, int | None], ...]) -> WeirTable:
    seasons, dates, fish = zip(*days, strict=True)
    years, rows = np.unique(seasons, return_inverse=True)
    numbers = np.array(calendar.days_of(dates))
    first, last = int(numbers.min()), int(numbers.max())
    counts = np.full((len(years), last + 1 - first), np.nan)
    listed = np.zeros(counts.shape, dtype=bool)
    counts[rows, numbers - first] = np.array(fish, dtype=float)
    listed[rows, numbers - first] = True
    skipped = np.array([calendar.skipped_day(year) for year in years.tolist()], dtype=float)
    no_date = skipped[:, None] == np.arange(first, last + 1)
    return WeirTable(WeirRecord(years, counts, listed, no_date), calendar, first)
