"""Whether one pooled Petersen estimate is consistent (Seber 1982, section 11.1)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from estimates.core.arrays import Floats, Ints

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Comparison:
    """A test of the hypothesis that groups do not differ."""

    statistic: float
    df: int | None
    p: float

    @property
    def passes(self) -> bool:
        return self.p > SIGNIFICANCE


def chi_square(table: ArrayLike) -> Comparison | None:
    """Pearson's test of independence, with no continuity correction.

    Empty rows and columns are dropped; None when that leaves nothing to compare.
    """
    counts = np.atleast_2d(np.asarray(table, dtype=float))
    counts = counts[counts.sum(axis=1) > 0][:, counts.sum(axis=0) > 0]
    if min(counts.shape) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float(((counts - expected) ** 2 / expected).sum())
    df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    return Comparison(statistic, df, float(chdtrc(df, statistic)))


def equal_marked_fractions(inspected: Floats, recaptured: Floats) -> Comparison | None:
    """Is the same share of fish marked in every recovery stratum?"""
    return chi_square([recaptured, inspected - recaptured])


def equal_recovery(marked: Floats, recaptures: Floats) -> Comparison | None:
    """Is every release stratum (a row of `recaptures`) recovered at the same rate?"""
    recovered = recaptures.sum(axis=1)
    return chi_square([recovered, np.maximum(marked - recovered, 0)])


def complete_mixing(marked: Floats, recaptures: Floats) -> Comparison | None:
    """Do all release strata spread alike over the recovery strata, and over never being seen?"""
    return chi_square(np.column_stack([recaptures, np.maximum(marked - recaptures.sum(axis=1), 0)]))


def tags_all_reported(
    catch: float, returned: float, inspected: float, marked: float
) -> Comparison | None:
    """Does the part of a catch that nobody inspected yield tags at the inspected part's rate?"""
    rest = max(catch - inspected, 0)
    volunteered = min(max(returned - marked, 0), rest)
    return chi_square([[marked, inspected - marked], [volunteered, rest - volunteered]])


def pooling_stands(tests: Iterable[Comparison | None]) -> bool | None:
    """One passed test is enough for a pooled estimate; None when none could be run."""
    run = [test for test in tests if test]
    return any(test.passes for test in run) if run else None


def equal_periods(days: Ints, counts: Floats, periods: int = 3) -> Ints:
    """First days of up to `periods` spans that hold about equal counts. No day is split."""
    distinct, index = np.unique(days, return_inverse=True)
    if len(distinct) <= periods:
        return distinct
    daily = np.bincount(index, weights=counts)
    before = np.cumsum(daily) - daily
    targets = daily.sum() * np.arange(periods) / periods
    return np.unique(distinct[np.abs(before[:, None] - targets).argmin(axis=0)])
