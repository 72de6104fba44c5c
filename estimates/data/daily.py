"""Each site's records as daily series, for any season and as known on any day of it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, partial
from operator import attrgetter
from typing import TypeVar

import numpy as np

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.day_numbers import DAYS
from estimates.core.gap_filling import fill_gaps
from estimates.core.passage_model import PassageModel
from estimates.core.projection.days import (
    Series,
    daily_cpue,
    interpolate,
    usual_curve,
    whole_seasons,
)
from estimates.data.apportioning import Part, counted_part, stock_part
from estimates.data.calendar import LAST_DAY, Calendar
from estimates.data.counting import is_passage, lacks_shares
from estimates.data.gaps import filled_passage
from estimates.data.harvest import of_managed_size
from estimates.data.inputs import Inputs, cached
from estimates.data.records import CatchEffort, Harvest, Record, SiteRecord, WeirCount
from estimates.data.stock import Site

R = TypeVar("R", bound=SiteRecord)
# Gaps this short that hold this little of a weir's count are not worth fitting a model to.
TRIVIAL_GAPS = 0.005
TRIVIAL_DAYS = 7
GAP_SEASONS = 10
# A site is expected in a season if it reported in most of this many before it.
REGULAR_SEASONS = 5
# A season of a few days, beside others ten times as long, is a mistyped year and teaches nothing.
STRAY_DAYS = 3


class DailySeries:
    """`observed` holds each season's daily values, with NaN for a day not observed."""

    may_shorten = True

    def __init__(self, calendar: Calendar, observed: dict[int, Floats]) -> None:
        self.calendar = calendar
        self.observed = {y: days for y, days in sorted(observed.items()) if np.isfinite(days).any()}
        self._series: dict[tuple[int, int], Series | None] = {}
        self._curves: dict[int, Floats | None] = {}

    def last_day(self, year: int, through: int = LAST_DAY) -> int | None:
        """The newest day observed by then."""
        if year not in self.observed:
            return None
        seen = np.flatnonzero(np.isfinite(self.observed[year][: through + 1]))
        return int(seen[-1]) if len(seen) else None

    def series(self, year: int, through: int = LAST_DAY) -> Series | None:
        """With the missed days filled. None if nothing had been observed by then."""
        if (last := self.last_day(year, through)) is None:
            return None
        if (year, last) not in self._series:
            self._series[year, last] = self._fill(year, last)
        return self._series[year, last]

    def counted(self, year: int, through: int = LAST_DAY) -> float:
        """Without the filled days."""
        if year not in self.observed or through < 0:
            return 0
        return float(np.nansum(self.observed[year][: through + 1]))

    def counted_se(self, year: int, through: int = LAST_DAY) -> float:
        """From not knowing how many of those fish were the stock's."""
        return 0

    def is_expected(self, year: int) -> bool:
        """Whether it reported in most of the last few years, or in the last one."""
        recent = sum(past in self.observed for past in range(year - REGULAR_SEASONS, year))
        return year - 1 in self.observed or 2 * recent > REGULAR_SEASONS

    @cached_property
    def whole(self) -> dict[int, Floats]:
        """The seasons fit to learn from, as they stood at their end."""
        lengths = {year: int(np.isfinite(days).sum()) for year, days in self.observed.items()}
        stray = min(STRAY_DAYS, max(lengths.values(), default=0) / 10)
        finished = {y: s for y, n in lengths.items() if n > stray and (s := self._finished(y))}
        return whole_seasons(finished, self.may_shorten)

    def usual_curve(self, year: int) -> Floats | None:
        """Each day's share of the season, going by the earlier ones."""
        if year not in self._curves:
            earlier = [daily for past, daily in self.whole.items() if past < year]
            self._curves[year] = usual_curve(earlier) if earlier else None
        return self._curves[year]

    def _finished(self, year: int) -> Series | None:
        return self.series(year)

    def _fill(self, year: int, last: int) -> Series | None:
        return interpolate(self.observed[year], last, self.calendar.skipped_day(year))


class SiteDays(DailySeries):
    def __init__(
        self, calendar: Calendar, site: Site, unit: str, observed: dict[int, Floats]
    ) -> None:
        super().__init__(calendar, observed)
        self.site, self.unit = site, unit

    def raised_to(self, power: float) -> "SiteDays":
        """An index of the stock, with any shares of a mixed site raised to that power."""
        return self


class WeirDays(SiteDays):
    """A day that the agency estimated counts as missed."""

    may_shorten = False  # its totals may stand for runs, so they must be mostly counted

    def __init__(self, inputs: Inputs, site: Site, records: list[WeirCount]) -> None:
        observed = {}
        columns = _columns(inputs.calendar, records, "count", "estimated")
        for year, days, (count, estimated) in _by_season(*columns):
            counted = np.isfinite(count) & (estimated != 1)
            observed[year] = np.full(DAYS, np.nan)
            observed[year][days[counted]] = count[counted]
        super().__init__(inputs.calendar, site, "fish", observed)
        self.inputs = inputs

    def _finished(self, year: int) -> Series | None:
        """From that season and those before it. One that only teaches needs no interval."""
        series = super()._fill(year, LAST_DAY)
        if series is None or _has_trivial_gaps(series):
            return series
        years = [each for each in self.observed if each <= year][-1 - GAP_SEASONS :]
        counts = np.array([self.observed[each] for each in years])
        watched = np.flatnonzero(np.isfinite(counts).any(axis=0))
        days = slice(watched[0], watched[-1] + 1)
        model = PassageModel(np.array(years), counts[:, days])
        series.daily[series.filled] = fill_gaps(model, len(years) - 1, series.filled[days]).daily
        return series

    def _fill(self, year: int, last: int) -> Series | None:
        """With the passage that the weir analysis would have given on that day."""
        series = super()._fill(year, last)
        if series is None or _has_trivial_gaps(series):
            return series
        through = self.calendar.date_of(year, last)
        passage = filled_passage(
            self.inputs, self.site, year, through, in_progress=True, fill_ends=False
        )
        if passage is None:
            return series
        gaps = series.filled[passage.day_numbers]
        series.daily[passage.day_numbers[gaps]] = passage.fish[gaps]
        return replace(series, variance=max(passage.variance_of(gaps), 0))


class FisheryDays(SiteDays):
    """A day with no record is a day with no catch; one with an empty count is unknown."""

    def __init__(self, calendar: Calendar, site: Site, records: list[Harvest]) -> None:
        observed = {}
        self._unknown: dict[int, Flags] = {}
        self._variances: dict[int, Floats] = {}
        for year, days, (count, se) in _by_season(*_columns(calendar, records, "count", "se")):
            known = np.isfinite(count)
            observed[year] = _summed(days[known], count[known])
            self._unknown[year] = (np.bincount(days, minlength=DAYS) > 0) & np.isnan(observed[year])
            squares = np.nan_to_num(se[known]) ** 2
            self._variances[year] = np.bincount(days[known], squares, DAYS).astype(float)
        super().__init__(calendar, site, "fish", observed)

    def series(self, year: int, through: int = LAST_DAY) -> Series | None:
        """An unknown catch is taken to be like the nearest reported, give or take as much again."""
        reported = super().series(year, through)
        if reported is None:
            return None
        unknown = self._unknown[year] & (np.arange(DAYS) <= through)
        daily = np.where(reported.filled, 0, reported.daily)
        daily[unknown] = reported.daily[
            np.clip(np.flatnonzero(unknown), reported.first, reported.last)
        ]
        variance = self._variances[year][: through + 1].sum() + (daily[unknown] ** 2).sum()
        return Series(daily, unknown, reported.first, reported.last, float(variance))


class ApportionedDays(SiteDays):
    """The stock's part of a site's days, by the shares as they were known on each.

    `observed` is still of all the fish.
    """

    def __init__(
        self, every_stock: SiteDays, part: Callable[[int, date | None], Part | None], power: float
    ) -> None:
        super().__init__(
            every_stock.calendar, every_stock.site, every_stock.unit, every_stock.observed
        )
        self.every_stock, self.may_shorten = every_stock, every_stock.may_shorten
        self._part, self._power = part, power
        self._raised: dict[float, SiteDays] = {power: self}

    def raised_to(self, power: float) -> SiteDays:
        if power not in self._raised:
            self._raised[power] = ApportionedDays(self.every_stock, self._part, power)
        return self._raised[power]

    def series(self, year: int, through: int = LAST_DAY) -> Series | None:
        return self._ours(self.every_stock.series(year, through), year, through)

    def counted(self, year: int, through: int = LAST_DAY) -> float:
        fish, part = self._seen(year, through)
        return float(fish @ part.shares if part else fish.sum())

    def counted_se(self, year: int, through: int = LAST_DAY) -> float:
        fish, part = self._seen(year, through)
        return float(part.variance_of(fish) ** 0.5) if part else 0

    def _seen(self, year: int, through: int) -> tuple[Floats, Part | None]:
        if year not in self.observed or through < 0:
            return np.zeros(DAYS), None
        fish = np.nan_to_num(self.observed[year]) * (np.arange(DAYS) <= through)
        return fish, self._known(year, through)

    def _finished(self, year: int) -> Series | None:
        return self._ours(self.every_stock._finished(year), year, LAST_DAY)

    def _ours(self, series: Series | None, year: int, through: int) -> Series | None:
        if series is None or (part := self._known(year, through)) is None:
            return series
        variance = series.variance * part.mean_share(series.daily) ** 2
        variance += part.variance_of(series.daily)
        return replace(series, daily=series.daily * part.shares, variance=variance)

    def _known(self, year: int, through: int) -> Part | None:
        on = self.calendar.date_of(year, through) if through < LAST_DAY else None
        part = self._part(year, on)
        return part and part.raised_to(self._power)


@dataclass(frozen=True)
class Observations:
    """The sites that have dated records."""

    indices: list[SiteDays]
    weirs: list[SiteDays]
    fisheries: list[SiteDays]
    passages: list[SiteDays] = field(default_factory=list)
    """Counts of fish on their way, which are added to nothing."""

    @property
    def counters(self) -> list[SiteDays]:
        return self.passages + self.weirs

    @property
    def signals(self) -> list[SiteDays]:
        return self.indices + self.counters

    @property
    def every(self) -> list[SiteDays]:
        return self.signals + self.fisheries

    @property
    def years(self) -> list[int]:
        return sorted({year for days in self.every for year in days.observed})


@cached
def observations(inputs: Inputs) -> Observations:
    calendar = inputs.calendar
    sets = _by_site(inputs, inputs.records(CatchEffort))
    counts = _by_site(inputs, inputs.records(WeirCount))
    catches = _by_site(inputs, of_managed_size(inputs, inputs.records(Harvest)))

    def ours(days: SiteDays) -> SiteDays:
        is_count = isinstance(days, WeirDays)
        has_shares = days.site.mixed and not lacks_shares(inputs, days.site)
        if not has_shares and not (is_count and inputs.stock.manages):
            return days
        part = counted_part if is_count else stock_part
        return ApportionedDays(days, partial(part, inputs, days.site), power=1)

    counted = [WeirDays(inputs, site, records) for site, records in counts]
    kinds: list[list[SiteDays]] = [
        [_index(calendar, site, records) for site, records in sets],
        [days for days in counted if not is_passage(inputs, days.site)],
        [FisheryDays(calendar, site, records) for site, records in catches],
        [days for days in counted if is_passage(inputs, days.site)],
    ]
    return Observations(*([ours(days) for days in kind if days.observed] for kind in kinds))


def span(sites: Iterable[DailySeries], year: int, through: int) -> tuple[int, int] | None:
    """The first and the newest day on which any of them had been observed by then."""
    seasons = [days.observed[year] for days in sites if year in days.observed]
    seen = np.flatnonzero(np.isfinite(seasons).reshape(-1, DAYS)[:, : through + 1].any(axis=0))
    return (int(seen[0]), int(seen[-1])) if len(seen) else None


def daily_totals(inputs: Inputs, fish: Iterable[tuple[Record, float | None]]) -> DailySeries:
    """From records with their numbers of fish. Those with no date or no number are left out."""
    day_of = inputs.calendar.day_of
    known = [(r.year, day_of(r.date), n) for r, n in fish if r.date and n is not None]
    seasons = _by_season(*np.array(known, dtype=float).reshape(-1, 3).T)
    return DailySeries(inputs.calendar, {year: _summed(on, n) for year, on, (n,) in seasons})


def _summed(days: Ints, fish: Floats) -> Floats:
    return np.where(np.bincount(days, minlength=DAYS) > 0, np.bincount(days, fish, DAYS), np.nan)


def _has_trivial_gaps(series: Series) -> bool:
    few_fish = series.daily[series.filled].sum() <= TRIVIAL_GAPS * series.total
    return bool(few_fish and series.filled.sum() <= TRIVIAL_DAYS)


def _index(calendar: Calendar, site: Site, records: list[CatchEffort]) -> SiteDays:
    years, days, catch, minutes, effort, given = _columns(
        calendar, records, "catch", "minutes", "effort", "cpue"
    )
    needed = np.isfinite(catch) & np.isnan(given)
    # Hours and a site's own measure of effort cannot be added, so the commoner one is used.
    timed, measured = (np.isfinite(each[needed]).sum() for each in (minutes, effort))
    unit, effort = (
        ("fish per unit of effort", effort) if measured > timed else ("fish an hour", minutes / 60)
    )
    if np.isfinite(given).sum() > needed.sum():
        unit = "index points"
    elif not timed and not measured:
        # A fish wheel or trap that fishes all day.
        unit, effort = "fish a day", np.full(len(catch), np.nan)
        for year in np.unique(years):
            rows_of_year = needed & (years == year)
            day_numbers = days[rows_of_year].astype(int)
            effort[rows_of_year] = 1 / np.bincount(day_numbers)[day_numbers]
    seasons = _by_season(years, days, catch, effort, given)
    return SiteDays(calendar, site, unit, {y: daily_cpue(on, *values) for y, on, values in seasons})


def _by_site(inputs: Inputs, records: list[R]) -> list[tuple[Site, list[R]]]:
    by_slug = defaultdict(list)
    for record in records:
        by_slug[record.site.slug].append(record)
    return [(site, by_slug[site.slug]) for site in inputs.sites if site.slug in by_slug]


def _columns(calendar: Calendar, records: Sequence[Record], *names: str) -> list[Floats]:
    """The dated records' years, days and those fields, with NaN where a field is empty."""
    dated = [record for record in records if record.date]
    years, dates, *fields = (list(map(attrgetter(n), dated)) for n in ("year", "date", *names))
    days = calendar.days_of(dates)
    return [np.array(cells, dtype=float) for cells in (years, days, *fields)]


def _by_season(
    years: Floats, days: Floats, *fields: Floats
) -> Iterator[tuple[int, Ints, list[Floats]]]:
    for year in np.unique(years):
        own = years == year
        yield int(year), days[own].astype(int), [cells[own] for cells in fields]
