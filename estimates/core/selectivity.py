"""Whether either event of a mark-recapture study favours fish by length or sex."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from estimates.core.arrays import Floats
from estimates.core.consistency import Comparison, chi_square

FEW_RECAPTURES = 30
FEW_SAMPLED = 100
SUSPICIOUS_P = 0.2


@dataclass(frozen=True)
class Selectivity:
    """The three comparisons among marked (M), inspected (C) and recaptured (R) fish."""

    marked_vs_recaptured: Comparison | None
    inspected_vs_recaptured: Comparison | None
    marked_vs_inspected: Comparison | None
    marked: int
    inspected: int
    recaptured: int

    @property
    def first_selective(self) -> bool | None:
        """Recaptures are the inspected fish that the first event caught, so C against R tells."""
        return self._selective(self.inspected_vs_recaptured, self.inspected)

    @property
    def second_selective(self) -> bool | None:
        """Recaptures are the marked fish that the second event caught, so M against R tells."""
        return self._selective(self.marked_vs_recaptured, self.marked)

    def _selective(self, test: Comparison | None, sampled: int) -> bool | None:
        if test is None:
            return None
        if not test.passes:
            return True
        # If only M and C differ, some event is selective and a weak test may have missed it.
        weak = self.recaptured < FEW_RECAPTURES or sampled < FEW_SAMPLED
        return self._only_events_differ and weak and test.p <= SUSPICIOUS_P

    @property
    def _only_events_differ(self) -> bool:
        others = (self.marked_vs_recaptured, self.inspected_vs_recaptured)
        between = self.marked_vs_inspected
        return bool(between and not between.passes and all(t and t.passes for t in others))


def by_length(marked: Floats, inspected: Floats, recaptured: Floats) -> Selectivity:
    """Two-sample Kolmogorov-Smirnov tests on lengths."""
    return Selectivity(
        _compare_lengths(marked, recaptured),
        _compare_lengths(inspected, recaptured),
        _compare_lengths(marked, inspected),
        len(marked),
        len(inspected),
        len(recaptured),
    )


def by_sex(
    marked: Sequence[str], inspected: Sequence[str], recaptured: Sequence[str]
) -> Selectivity:
    """χ² tests on the sex ratio."""
    return Selectivity(
        _compare_sexes(marked, recaptured),
        _compare_sexes(inspected, recaptured),
        _compare_sexes(marked, inspected),
        len(marked),
        len(inspected),
        len(recaptured),
    )


def cumulative_share(lengths: Floats, at: Floats) -> Floats:
    """The share of `lengths` no longer than each of `at`."""
    return np.searchsorted(np.sort(lengths), at, side="right") / len(lengths)


def best_split(marked: Floats, inspected: Floats, recaptured: Floats, least: int) -> float | None:
    """The length that starts the upper of two strata, each with at least `least` recaptures.

    It falls where the recaptures' cumulative curve is farthest from the two events' curves.
    """
    cuts = np.unique(recaptured)
    below = np.searchsorted(np.sort(recaptured), cuts)
    shares = [np.searchsorted(np.sort(fish), cuts) / len(fish) for fish in (marked, inspected)]
    usable = (below >= least) & (len(recaptured) - below >= least)
    usable &= (shares[1] > 0) & (shares[1] < 1)
    if not usable.any():
        return None
    gap = sum(np.abs(share - below / len(recaptured)) for share in shares)
    return float(cuts[np.where(usable, gap, -1).argmax()])


def _compare_lengths(one: Floats, other: Floats) -> Comparison | None:
    if min(len(one), len(other)) < 2:
        return None
    exact = len(one) * len(other) <= 1_000_000
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Switching to method=asymp")
        test = scipy.stats.ks_2samp(one, other, method="exact" if exact else "asymp")
    return Comparison(float(test.statistic), None, float(test.pvalue))


def _compare_sexes(one: Sequence[str], other: Sequence[str]) -> Comparison | None:
    tallies = Counter(one), Counter(other)
    sexes = sorted(tallies[0] | tallies[1])
    return chi_square([[tally[sex] for sex in sexes] for tally in tallies])
