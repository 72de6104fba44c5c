"""Shares, numbers and mean lengths by age or sex, from stratified samples (Cochran 1977)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.errors import CannotEstimateError


@dataclass(frozen=True)
class Strata:
    """The fish in each stratum, with their covariance: all zero where they were counted."""

    sizes: Floats
    covariance: Floats

    @classmethod
    def independent(cls, sizes: Floats, variances: Floats) -> "Strata":
        return cls(sizes, np.diag(variances))


@dataclass(frozen=True)
class Sample:
    """Sampled fish; a row stands for `count` of them. An unmeasured length is NaN."""

    stratum: Ints
    count: Floats
    length: Floats


@dataclass(frozen=True)
class Share:
    """One group's part of the population."""

    sampled: int
    of_sampled: int
    proportion: float
    proportion_variance: float
    abundance: float
    abundance_variance: float

    def proportion_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Wilson's interval, at the size of a simple random sample with the same variance."""
        p, z = self.proportion, float(ndtri((1 + level) / 2))
        if self.proportion_variance > 0 and 0 < p < 1:
            size = p * (1 - p) / self.proportion_variance
        elif 0 < self.sampled < self.of_sampled:
            return p, p
        else:
            size = self.of_sampled
        centre = (p + z**2 / (2 * size)) / (1 + z**2 / size)
        reach = z * np.sqrt(p * (1 - p) / size + z**2 / (4 * size**2)) / (1 + z**2 / size)
        return max(float(centre - reach), 0.0), min(float(centre + reach), 1.0)

    def abundance_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Symmetric in logs, so a rare age never gets a negative limit."""
        if self.abundance <= 0:
            return 0.0, 0.0
        spread = np.sqrt(np.log1p(self.abundance_variance / self.abundance**2))
        factor = float(np.exp(ndtri((1 + level) / 2) * spread))
        return self.abundance / factor, self.abundance * factor


@dataclass(frozen=True)
class MeanLength:
    """`se` is None for a single fish."""

    measured: int
    mean: float
    se: float | None

    def interval(self, level: float = 0.95) -> tuple[float, float] | None:
        if self.se is None:
            return None
        reach = float(stdtrit(self.measured - 1, (1 + level) / 2)) * self.se
        return max(self.mean - reach, 0.0), self.mean + reach


def share(strata: Strata, sample: Sample, member: Flags) -> Share:
    """The proportion and number of fish in the group that `member` marks in the sample."""
    sizes, total = strata.sizes, strata.sizes.sum()
    sampled = _by_stratum(strata, sample, sample.count)
    if total <= 0 or (sampled[sizes > 0] == 0).any():
        raise CannotEstimateError("Every stratum that holds fish needs at least one sampled fish.")
    within = _by_stratum(strata, sample, sample.count * member) / np.maximum(sampled, 1)
    within_variance = within * (1 - within) * _variance_factor(strata, sampled)
    proportion = float(within @ sizes / total)
    departure = within - proportion
    # Goodman's product variance in each stratum, plus the covariance between strata. Its
    # correction is capped so that a very uncertain stratum cannot subtract variance.
    squared_sizes = np.maximum(sizes**2 - strata.covariance.diagonal(), 0)
    return Share(
        sampled=round(sample.count[member].sum()),
        of_sampled=round(sampled.sum()),
        proportion=proportion,
        proportion_variance=float(
            (within_variance @ sizes**2 + departure @ strata.covariance @ departure) / total**2
        ),
        abundance=float(within @ sizes),
        abundance_variance=float(
            within_variance @ squared_sizes + within @ strata.covariance @ within
        ),
    )


def mean_length(strata: Strata, sample: Sample, member: Flags) -> MeanLength | None:
    """A group's mean length, each stratum weighted by the group's numbers in it.

    The variance is that of a subpopulation mean (Cochran 1977, section 5A.14), with a term for
    the error in the strata's sizes. None when no fish of the group was measured.
    """
    counts = sample.count * (member & ~np.isnan(sample.length))
    lengths = np.nan_to_num(sample.length)
    sampled = _by_stratum(strata, sample, sample.count)
    measured = _by_stratum(strata, sample, counts)
    within = _by_stratum(strata, sample, sample.count * member) / np.maximum(sampled, 1)
    within = np.where(measured > 0, within, 0)
    numbers = within * strata.sizes
    if numbers.sum() <= 0:
        return None
    means = _by_stratum(strata, sample, counts * lengths) / np.maximum(measured, 1)
    mean = float(numbers @ means / numbers.sum())
    if measured.sum() < 2:
        return MeanLength(1, mean, None)

    squares = _by_stratum(strata, sample, counts * (lengths - means[sample.stratum]) ** 2)
    overall = counts @ (lengths - mean) ** 2 / (measured.sum() - 1)
    spread = np.where(measured > 1, squares / np.maximum(measured - 1, 1), overall)
    departure = within * (means - mean)
    variance = (
        numbers**2 @ (spread / np.maximum(measured, 1) * _unsampled(strata, sampled))
        + (strata.sizes * (means - mean)) ** 2
        @ (within * (1 - within) * _variance_factor(strata, sampled))
        + departure @ strata.covariance @ departure
    )
    return MeanLength(round(measured.sum()), mean, float(np.sqrt(variance) / numbers.sum()))


def join_thin_strata(sampled: Floats, least: int) -> Ints:
    """A group number for each of a run of strata, such that each group has `least` samples."""
    groups = np.zeros(len(sampled), dtype=np.int64)
    group, held = 0, 0.0
    for at, count in enumerate(sampled):
        groups[at] = group
        held += count
        if held >= least and sampled[at + 1 :].sum() >= least:
            group, held = group + 1, 0.0
    return groups


def _by_stratum(strata: Strata, sample: Sample, values: Floats) -> Floats:
    return np.bincount(sample.stratum, values, len(strata.sizes)).astype(float)


def _unsampled(strata: Strata, sampled: Floats) -> Floats:
    """The finite population correction, which applies only to strata that were counted."""
    counted = strata.covariance.diagonal() == 0
    return np.where(counted, np.maximum(1 - sampled / np.maximum(strata.sizes, 1), 0), 1.0)


def _variance_factor(strata: Strata, sampled: Floats) -> Floats:
    return _unsampled(strata, sampled) / np.maximum(sampled - 1, 1)
