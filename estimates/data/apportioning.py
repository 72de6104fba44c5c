"""The part of a site's fish that is the stock's, day by day and as known on any date.

At a mixed site it comes from the stock shares. For a stock of unclipped fish, on days whose clips
were not counted, it comes from the days on which they were. Harvest, passage, the floor and the
projection all ask here.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from statistics import fmean
from typing import cast

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.day_numbers import DAYS
from estimates.core.sampled_shares import DailyShares, Period, daily_shares
from estimates.data.calendar import LAST_DAY
from estimates.data.inputs import Inputs, cached
from estimates.data.records import CatchEffort, Harvest, Record, StockShare, WeirCount
from estimates.data.stock import Site
from estimates.data.unclipped import lacks_clips

SHARE_SEASONS = 15
CLIP_SEASONS = 5
CLIP_PERIOD_DAYS = 7
# A missed day is filled mostly from this many counted days on each side of it.
NEIGHBOURS = 3


@dataclass(frozen=True)
class Part:
    """The product of two shares, whose errors are independent. None is all of the fish."""

    of_stock: DailyShares | None
    unclipped: DailyShares | None
    shape: Floats
    """Each day's part of a figure that is for the whole season."""

    def raised_to(self, power: float) -> "Part":
        if power == 1 or self.of_stock is None:
            return self
        return replace(self, of_stock=self.of_stock.raised_to(power))

    @property
    def factors(self) -> list[DailyShares]:
        return [each for each in (self.of_stock, self.unclipped) if each]

    @cached_property
    def shares(self) -> Floats:
        return np.asarray(np.prod([factor.shares for factor in self.factors], axis=0))

    @property
    def of_season(self) -> float:
        return float(self.shares @ self.shape)

    def variance_of(self, fish: Floats) -> float:
        """Of the stock's part of those fish, which are all stocks' by day."""
        return max(float(fish @ self.covariance_with(fish)), 0)

    def covariance_with(self, fish: Floats) -> Floats:
        """Of each day's share with the stock's part of those fish."""
        total = np.zeros(DAYS)
        for factor in self.factors:
            others = np.prod([f.shares for f in self.factors if f is not factor], axis=0)
            total += others * factor.covariance_with(fish * others)
        return total

    def mean_share(self, fish: Floats) -> float:
        return float(self.shares @ fish / fish.sum()) if fish.sum() > 0 else 1.0


def stock_part(inputs: Inputs, site: Site, year: int, through: date | None = None) -> Part | None:
    """Of a site's catch or index. None where its fish are taken whole."""
    known = len(known_shares(inputs, site, year, through)) if site.mixed else 0
    return _stock_part(inputs, site, year, known) if known else None


def counted_part(inputs: Inputs, site: Site, year: int, through: date | None = None) -> Part | None:
    """Of a site's counts. None where they are taken whole."""
    part = stock_part(inputs, site, year, through)
    clips = _unclipped(inputs, site, year, through) if inputs.stock.manages else None
    if clips is None:
        return part
    return Part(part.of_stock if part else None, clips, _shape(inputs, site, year))


def known_shares(inputs: Inputs, site: Site, year: int, through: date | None) -> list[StockShare]:
    """Those that speak for a season, in the order in which they became known.

    They are its own and earlier seasons' or, before any were sampled, the first season's.
    """
    shares = _shares_at(inputs, site)
    newest = max(year, min((share.year for share in shares), default=year))
    return [s for s in shares if s.year <= newest and _known_on(inputs, s) <= (through or date.max)]


def shares_to_withhold(inputs: Inputs, year: int, through: date) -> list[StockShare]:
    """Those not known by then, if any of them goes into the seasons before that one.

    Otherwise none: a season's own shares are read as they were known on each day.
    """
    earlier = (s for site in inputs.sites for s in known_shares(inputs, site, year - 1, None))
    if all(_known_on(inputs, share) <= through for share in earlier):
        return []
    recorded = cast(Sequence[StockShare], inputs.tables["stock_shares"])
    return [share for share in recorded if _known_on(inputs, share) > through]


def apportioned(inputs: Inputs, records: Sequence[Harvest], through: date | None) -> list[Harvest]:
    """Harvests of one season with the stock's part of each count.

    A share's error is common to its days, so each record takes its part of the variance of its
    site's sum, and their errors still add in squares.
    """
    ours = {}
    for site in {record.site for record in records if record.site.mixed}:
        own = [record for record in records if record.site == site and record.count]
        if own and (part := stock_part(inputs, site, own[0].year, through)):
            days = np.array([_days_of(inputs, part, record) for record in own])
            counts = np.array([record.count for record in own], dtype=float)
            variances = counts * (days @ part.covariance_with(counts @ days))
            for record, share, variance in zip(own, days @ part.shares, variances, strict=True):
                se = float(np.sqrt(max(variance, 0) + (share * (record.se or 0)) ** 2))
                ours[id(record)] = replace(record, count=float(share * (record.count or 0)), se=se)
    return [ours.get(id(record), record) for record in records]


def _days_of(inputs: Inputs, part: Part, record: Record) -> Floats:
    if record.date is None:
        return part.shape
    return np.asarray(np.arange(DAYS) == inputs.calendar.day_of(record.date), dtype=float)


def _known_on(inputs: Inputs, share: StockShare) -> date:
    return share.known_on or inputs.calendar.last_date(share.year)


@cached
def _shares_at(inputs: Inputs, site: Site) -> list[StockShare]:
    shares = inputs.records(StockShare, site=site) if site.mixed else []
    return sorted((s for s in shares if s.share is not None), key=lambda s: _known_on(inputs, s))


@cached
def _stock_part(inputs: Inputs, site: Site, year: int, known: int) -> Part:
    """From the first so many of the shares that speak for that season."""
    shares = known_shares(inputs, site, year, None)[:known]
    recent = sorted({share.year for share in shares})[-SHARE_SEASONS:]
    periods = [_period(inputs, share) for share in shares if share.year in recent]
    return Part(daily_shares(periods, year), None, _shape(inputs, site, year, periods))


def _period(inputs: Inputs, share: StockShare) -> Period:
    calendar, first, last = inputs.calendar, 0, inputs.calendar.last_day
    if share.date:
        first = calendar.day_of(share.date)
        last = max(min(calendar.day_in(share.year, share.last_date or share.date), last), first)
    fish = _fish_by_day(inputs, share.site)[share.year][first : last + 1]
    middle = first + np.average(np.arange(len(fish)), weights=fish if fish.any() else None)
    return Period(share.year, first, last, float(middle), share.share or 0, share.se)


def _shape(inputs: Inputs, site: Site, year: int, periods: Iterable[Period] = ()) -> Floats:
    """As the site's fish came by day, or else evenly over the days that were sampled."""
    shape = _fish_by_day(inputs, site)[year].copy()
    if not shape.any():
        every = list(periods)
        for period in [each for each in every if each.year == year] or every:
            shape[period.first : period.last + 1] = 1
    return shape / shape.sum() if shape.any() else np.full(DAYS, 1 / DAYS)


@cached
def _fish_by_day(inputs: Inputs, site: Site) -> dict[int, Floats]:
    """By season, of all stocks: the site's counts, or else its harvests, or else its index."""
    seen: list[tuple[Record, float | None]]
    seen = [(r, r.count) for r in inputs.records(WeirCount, site=site) if r.date]
    seen = seen or [(r, r.count) for r in inputs.records(Harvest, site=site) if r.date]
    seen = seen or [(r, r.cpue or r.catch) for r in inputs.records(CatchEffort, site=site)]
    seasons: dict[int, Floats] = defaultdict(lambda: np.zeros(DAYS))
    for record, fish in seen:
        if record.date and fish and fish > 0:
            seasons[record.year][inputs.calendar.day_of(record.date)] += fish
    return seasons


@cached
def _unclipped(inputs: Inputs, site: Site, year: int, through: date | None) -> DailyShares | None:
    """1 on the days whose clipped fish are already taken off. None if that is all of them."""
    known = [r for r in inputs.records(WeirCount, site=site) if r.year <= year]
    known = [r for r in known if not through or (r.date <= through if r.date else r.year < year)]
    counted = [r for r in known if r.year == year and r.count is not None and not r.estimated]
    if not any(map(lacks_clips, counted)) or not (periods := _clip_periods(inputs, known)):
        return None
    whole = _with_clipped_fish(inputs, counted)
    fit = daily_shares(periods, year)
    exact = len(fit.covariance)  # a further row, with no error
    return DailyShares(
        fit.shares**whole,
        np.where(whole > 0, fit.point_of_day, exact),
        np.pad(fit.covariance, (0, 1)),
    )


def _with_clipped_fish(inputs: Inputs, counted: list[WeirCount]) -> Floats:
    """1 for each day whose figure still holds its clipped fish, and 0 for each that does not.

    A missed day holds them as far as the days around it do, since it is filled from those.
    """
    on_day = {inputs.calendar.day_of(record.date): record for record in counted if record.date}
    days = sorted(day for day, record in on_day.items() if record.count or record.adipose_clipped)
    lacking = [lacks_clips(on_day[day]) for day in days]
    places = np.searchsorted(days, np.arange(DAYS))
    whole = np.array([fmean(lacking[max(n - NEIGHBOURS, 0) : n + NEIGHBOURS]) for n in places])
    whole[list(on_day)] = [lacks_clips(record) for record in on_day.values()]
    return whole


def _clip_periods(inputs: Inputs, records: list[WeirCount]) -> list[Period]:
    """Each week's unclipped share of the fish whose clips were counted, as a binomial sample."""
    weeks = defaultdict(list)
    for record in records:
        if record.date and record.count is not None and record.adipose_clipped is not None:
            day = inputs.calendar.day_of(record.date)
            if (fish := record.count + record.adipose_clipped) > 0:
                weeks[record.year, day // CLIP_PERIOD_DAYS].append((day, fish, record.count))
    recent = sorted({year for year, _ in weeks})[-CLIP_SEASONS:]
    periods = []
    for (year, week), rows in weeks.items():
        if year in recent:
            days, counted, unclipped = np.array(rows).T
            share, first = max(unclipped.sum() / counted.sum(), 0), week * CLIP_PERIOD_DAYS
            tempered = (share * counted.sum() + 1) / (counted.sum() + 2)  # so that 0 has an error
            se = float(np.sqrt(tempered * (1 - tempered) / counted.sum()))
            middle = float(np.average(days, weights=counted))
            last = min(first + CLIP_PERIOD_DAYS - 1, LAST_DAY)
            periods.append(Period(year, first, last, middle, float(share), se))
    return periods
