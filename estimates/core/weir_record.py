"""A weir's seasons side by side: which days of each were missed, and what passed on them.

Days are columns of one calendar. A season runs from its first to its last record, and further
when it started late or ended early by the weir's own standard.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.gap_filling import Fill, FillCheck, check_fill, fill_gaps
from estimates.core.passage_model import PassageModel

NOTABLE_SHARE = 0.05  # of a run: a start or end that usually misses less is an ordinary one
MOST_MISSING = 2 / 3
NEAREST_SEASONS = 15
LONGEST_GAP = 90  # days without a record; more is the pause between a spring and an autumn run


@dataclass(frozen=True)
class Span:
    """The first and last day of a season, and how its records fall short of the usual ones."""

    first: int
    last: int
    share_before: float  # usually passes between the usual first day and the first record
    share_after: float
    usual_last: int | None


class WeirRecord:
    """`listed` marks the days with a record, counted or not; `counts` is NaN unless counted.

    `no_date` marks the cells that are no day at all: 29 February, in a year without one.
    """

    def __init__(
        self, years: Ints, counts: Floats, listed: Flags, no_date: Flags | None = None
    ) -> None:
        self.no_date = np.zeros(counts.shape, dtype=bool) if no_date is None else no_date
        self.years, self.counts = years, counts
        self.firsts = listed.argmax(axis=1)
        self.lasts = listed.shape[1] - 1 - listed[:, ::-1].argmax(axis=1)
        self.paused = np.zeros(counts.shape, dtype=bool)
        for season, row in enumerate(listed):
            days = np.flatnonzero(row)
            for i in np.flatnonzero(np.diff(days) > LONGEST_GAP):
                self.paused[season, days[i] + 1 : days[i + 1]] = True
        self._spans: dict[int, Span] = {}
        self._filled: dict[tuple[int, int, int], FilledSeason] = {}

    @cached_property
    def model(self) -> PassageModel:
        return PassageModel(self.years, self.counts)

    def span(self, season: int) -> Span:
        """A finished season's days, with a late start or an early end made good."""
        if season not in self._spans:
            self._spans[season] = self._span(season)
        return self._spans[season]

    def _span(self, season: int) -> Span:
        first, last = int(self.firsts[season]), int(self.lasts[season])
        others = np.flatnonzero(self.model.teaches * (self.years != self.years[season]))
        if not len(others):
            return Span(first, last, 0, 0, None)
        apart = np.abs(self.years[others] - self.years[season])
        nearest = others[np.argsort(apart, kind="stable")[:NEAREST_SEASONS]]
        # Quartiles, because some of those seasons were cut short too.
        usual_first = int(np.quantile(self.firsts[nearest], 0.25, method="lower"))
        usual_last = int(np.quantile(self.lasts[nearest], 0.75, method="higher"))
        shares = self.model.usual_shares(season)
        before = float(shares[usual_first:first].sum())
        after = float(shares[last + 1 : usual_last + 1].sum())
        return Span(
            first=usual_first if before >= NOTABLE_SHARE else first,
            last=usual_last if after >= NOTABLE_SHARE else last,
            share_before=before,
            share_after=after,
            usual_last=usual_last,
        )

    def filled(self, season: int, first: int, last: int) -> "FilledSeason":
        key = season, first, last
        if key not in self._filled:
            self._filled[key] = FilledSeason(self, season, slice(first, last + 1))
        return self._filled[key]

    def shares_in_complete_seasons(self, season: int, missed: Flags, through: int) -> Floats:
        """The share of each complete earlier season, up to day `through`, on the missed days."""
        shares = []
        for past in np.flatnonzero(self.years < self.years[season]):
            span = self.span(int(past))
            if not self.filled(int(past), span.first, span.last).missed.any():
                fish = np.nan_to_num(self.counts[past])
                if (total := fish[: through + 1].sum()) > 0:
                    shares.append(max(fish[missed].sum(), 0) / total)
        return np.array(shares)


class FilledSeason:
    """Some days of one season with the missed ones filled. Each figure is worked out when asked."""

    def __init__(self, record: WeirRecord, season: int, days: slice) -> None:
        self.record, self.season, self.days = record, season, days
        self.missed: Flags = np.zeros(record.counts.shape[1], dtype=bool)
        self.missed[days] = np.isnan(record.counts[season, days]) & ~record.paused[season, days]
        self.missed &= ~record.no_date[season]
        self.counted = float(np.nansum(record.counts[season, days]))

    @cached_property
    def fill(self) -> Fill | None:
        return fill_gaps(self.record.model, self.season, self.missed) if self.missed.any() else None

    @cached_property
    def check(self) -> FillCheck:
        return check_fill(self.record.model, self.season, self.missed)

    @cached_property
    def fish(self) -> Floats:
        fish: Floats = np.nan_to_num(self.record.counts[self.season])
        if self.fill:
            fish[self.missed] = self.fill.daily
        return fish[self.days]

    @property
    def total(self) -> float:
        return self.counted + (self.fill.total if self.fill else 0)

    def interval(self, level: float) -> tuple[float, float]:
        lower, upper = self.check.interval(self.fill, level) if self.fill else (0, 0)
        return self.counted + lower, self.counted + upper

    def variance_of(self, chosen: Flags) -> float:
        """Of the fish on the chosen days, which are flagged as `fish` is laid out."""
        among_missed = chosen[self.missed[self.days]]
        if not self.fill or not among_missed.any():
            return 0
        stated = self.fill.covariance[np.ix_(among_missed, among_missed)].sum()
        return float(stated * self.check.widening**2)

    @cached_property
    def usual_share_missed(self) -> float:
        return float(self.record.model.usual_shares(self.season)[self.missed].sum())

    @property
    def too_much_missing(self) -> bool:
        """Whether the total would rest mostly on other seasons, and little on this one's counts."""
        if not self.fill:
            return False
        if self.missed[self.days].all() or self.usual_share_missed > MOST_MISSING:
            return True
        # In the first days of a run, a few filled fish may well outnumber the counted ones.
        mostly_filled = self.fill.total > MOST_MISSING * self.total
        return mostly_filled and self.usual_share_missed > NOTABLE_SHARE


def days_passed(fish: Floats, shares: tuple[float, ...] = (0.25, 0.5, 0.75)) -> Ints:
    """The first day by whose end each share of the fish had passed."""
    passed = np.cumsum(fish)
    highest = np.maximum.accumulate(passed)  # a net count may take some back
    return np.asarray(np.searchsorted(highest, np.array(shares) * passed[-1]))
