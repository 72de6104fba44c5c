"""From expanded coded-wire tags to fish of the stock.

A run is the sum of its parts: the sampled strata, whose tags are turned into fish by one
multiplier, and figures known some other way, such as the escapement. A harvest, a run or an
exploitation rate is a weighted sum of the parts or a ratio of two such sums, so one
covariance serves them all, and the multiplier's error, which every stratum shares, counts once.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit, logit, ndtri

from estimates.core.arrays import Flags, Floats
from estimates.core.errors import CannotEstimateError
from estimates.core.tag_expansion import ClipSample, Strata
from estimates.core.variance import product_variance


@dataclass(frozen=True)
class Estimate:
    """`spread` is the standard deviation behind the interval, which can exceed `se`."""

    value: float
    se: float
    spread: float
    lower: float | None
    upper: float | None


def amount(value: float, variance: float, level: float, full: float | None = None) -> Estimate:
    """A positive quantity with a log-normal interval, from the `full` variance if one is given."""
    se, spread = (math.sqrt(max(0, v)) for v in (variance, variance if full is None else full))
    if value <= 0:
        return Estimate(value, se, spread, None, None)
    reach = math.exp(ndtri(0.5 + level / 2) * math.sqrt(math.log1p((spread / value) ** 2)))
    return Estimate(value, se, spread, value / reach, value * reach)


def proportion(value: float, variance: float, level: float, full: float | None = None) -> Estimate:
    """A share with an interval on the logit scale; at 0 or 1 the data give no interval."""
    se, spread = (math.sqrt(max(0, v)) for v in (variance, variance if full is None else full))
    if not 1e-12 < value < 1 - 1e-12:
        return Estimate(value, se, spread, None, None)
    reach = ndtri(0.5 + level / 2) * spread / (value * (1 - value))
    lower, upper = expit(logit(value) + np.array([-reach, reach]))
    return Estimate(value, se, spread, float(lower), float(upper))


def part_of(whole: Estimate, share: float, share_variance: float, level: float) -> Estimate:
    """An estimate times an independently estimated share of it (Goodman 1960)."""
    variance, full = (
        product_variance(whole.value, sd**2, share, share_variance)
        for sd in (whole.se, whole.spread)
    )
    return amount(whole.value * share, variance, level, full)


@dataclass(frozen=True)
class Known:
    """Parts of the run that need no tags: the escapement, and harvests taken as given."""

    fish: Floats
    se: Floats


@dataclass(frozen=True)
class Errors:
    """Variances of each stratum's expanded tags, and G of the multiplier."""

    tags: Floats
    multiplier: float
    goodman: bool = True


@dataclass(frozen=True)
class Contributions:
    """The parts of a run. Weights list the strata first, then the known parts.

    `published` gives the method's standard errors. `complete` gives the intervals, and differs
    only for the ratio method, whose published variance leaves out which fish carried a tag.
    """

    strata: Strata
    known: Known
    tagged_fraction: float
    published: Errors
    complete: Errors
    home: ClipSample | Strata | None
    draws: Floats | None = None
    unbounded: float = 0.0

    @property
    def fish(self) -> Floats:
        return np.concatenate([self.strata.expanded / self.tagged_fraction, self.known.fish])

    def total(self, weights: Floats, level: float) -> Estimate:
        value = float(weights @ self.fish)
        estimate = amount(value, self._variance(weights, self.published), level,
                          self._variance(weights, self.complete))  # fmt: skip
        if value == 0:
            return replace(estimate, lower=0.0, upper=self._most_unseen(weights, level))
        if self.draws is None:
            return self._above_the_counted(estimate, weights, level)
        estimate = _percentiles(estimate, self.draws @ weights[self._drawn], level)
        from_tags = weights[: len(self.strata.tags)] @ self.strata.expanded > 0
        if from_tags and self.unbounded > (1 - level) / 2:
            return replace(estimate, upper=None)
        return estimate

    def share(self, part: Floats, whole: Floats, level: float) -> Estimate | None:
        """One sum over another, by the delta method. None when the whole is nothing."""
        size = float(whole @ self.fish)
        if size <= 0:
            return None
        value = float(part @ self.fish) / size
        residual = (part - value * whole) / size
        estimate = proportion(value, self._variance(residual, self.published), level,
                              self._variance(residual, self.complete))  # fmt: skip
        if value == 0:
            most = self._most_unseen(part, level)
            return replace(estimate, lower=0.0, upper=most / (size + most))
        if self.draws is None or estimate.lower is None:
            return estimate
        parts, wholes = (self.draws @ weights[self._drawn] for weights in (part, whole))
        return _percentiles(estimate, parts[wholes > 0] / wholes[wholes > 0], level)

    def counting_variance(self, weights: Floats) -> float:
        """The variance of a sum without the multiplier's, which cancels from a share of it."""
        return self._variance(weights, replace(self.published, multiplier=0.0))

    def bootstrapped(self, replicates: int, rng: np.random.Generator) -> Self:
        """The same, with percentile intervals from a parametric bootstrap (Geiger 1990).

        Each replicate redraws the tags found, the estimated totals and the tagged fraction.
        Those that find no tag at home have no bound; `unbounded` is their share.
        """
        if isinstance(self.home, Strata):
            at_home = _redraw(self.home, self.tagged_fraction, replicates, rng)
            fraction = at_home.sum(axis=1) / self.home.total.sum()
        elif self.home:
            fraction = self.home.resample(replicates, rng)
        else:
            fraction = np.full(replicates, self.tagged_fraction)
        fraction = fraction[fraction > 0]
        kept = len(fraction)
        tags = _redraw(self.strata, self.tagged_fraction, kept, rng)
        found = self.strata.expanded > 0
        tags *= _noise(self.strata.total_error[found], kept, rng)
        error = (self.known.se / np.where(self.known.fish > 0, self.known.fish, np.inf)) ** 2
        known = self.known.fish * _noise(error, kept, rng)
        draws = np.hstack([tags / fraction[:, None], known])
        return replace(self, draws=draws, unbounded=1 - kept / replicates)

    @property
    def _drawn(self) -> Flags:
        """The parts that have a column in `draws`: a stratum without tags never gains one."""
        return np.concatenate([self.strata.expanded > 0, np.ones(len(self.known.fish), bool)])

    def _above_the_counted(self, estimate: Estimate, weights: Floats, level: float) -> Estimate:
        """Only the estimated part of a sum varies, so its interval never dips below the rest."""
        exact = np.where(self.known.se > 0, 0, self.known.fish)
        counted = max(0.0, float(weights[len(self.strata.tags) :] @ exact))
        rest = amount(estimate.value - counted, estimate.spread**2, level)
        if rest.lower is None or rest.upper is None or not rest.spread:
            unseen = self._most_unseen(weights * (self.fish == 0), level)
            return replace(estimate, upper=(estimate.upper or 0) + unseen)
        return replace(estimate, lower=counted + rest.lower, upper=counted + rest.upper)

    def _variance(self, weights: Floats, errors: Errors) -> float:
        sampled, known = np.split(weights, [len(self.strata.tags)])
        tags, variance = sampled @ self.strata.expanded, sampled**2 @ errors.tags
        shared = (tags**2 - (variance if errors.goodman else 0)) * errors.multiplier
        from_tags = max(0.0, float(variance + shared)) / self.tagged_fraction**2
        return float(from_tags + known**2 @ self.known.se**2)

    def _most_unseen(self, weights: Floats, level: float) -> float:
        """The most fish that could have left no tag: a Poisson limit in the thinnest sample."""
        factors = weights[: len(self.strata.tags)] * self.strata.factor
        return -math.log((1 - level) / 2) * float(factors.max(initial=0)) / self.tagged_fraction


def by_tagged_fraction(strata: Strata, known: Known, fraction: ClipSample | float) -> Contributions:
    """Fish = tags ÷ θ (Bernard and Clark 1996). A plain number for θ is taken as exact."""
    home = fraction if isinstance(fraction, ClipSample) else None
    theta = fraction.tagged_fraction if isinstance(fraction, ClipSample) else fraction
    if theta <= 0:
        raise CannotEstimateError(
            "No tagged fish was found at the weir, so the stock's tagged fraction is unknown."
        )
    errors = Errors(strata.contribution_variance(theta), home.relative_variance if home else 0.0)
    return Contributions(strata, known, theta, errors, errors, home)


def by_ratio(strata: Strata, known: Known, weir: Strata) -> Contributions:
    """Fish = E·T/T_E: each tag stands for as many fish as a tag at the weir does.

    An error in the weir's total cancels from E/T_E, so it belongs in `known` alone.
    """
    weir = replace(weir, total_se=np.zeros_like(weir.total_se))
    at_weir = float(weir.expanded.sum())
    if at_weir <= 0:
        raise CannotEstimateError(
            "The ratio method needs tags decoded at the weir, and none of the stock's were."
        )
    theta = at_weir / float(weir.total.sum())
    published = Errors(
        strata.sampling_variance(), weir.sampling_variance().sum() / at_weir**2, goodman=False
    )
    complete = Errors(
        np.maximum(published.tags, strata.contribution_variance(theta)),
        max(published.multiplier, weir.contribution_variance(theta).sum() / at_weir**2),
        goodman=False,
    )
    return Contributions(strata, known, theta, published, complete, weir)


def _redraw(strata: Strata, theta: float, replicates: int, rng: np.random.Generator) -> Floats:
    """Expanded tags, had each of the stock's fish again its chance of being tagged and sampled."""
    found = strata.expanded > 0
    tags = strata.tags[found]
    fish = np.ceil(np.maximum(tags, strata.expanded[found] / theta)).astype(np.int64)
    return rng.binomial(fish, tags / fish, (replicates, len(tags))) * strata.factor[found]


def _noise(relative_variance: Floats, replicates: int, rng: np.random.Generator) -> Floats:
    """Multipliers with mean 1. Gamma, so that a poorly known total never turns negative."""
    noise = np.ones((replicates, len(relative_variance)))
    uncertain = relative_variance > 0
    scale = relative_variance[uncertain]
    noise[:, uncertain] = rng.gamma(1 / scale, scale, (replicates, len(scale)))
    return noise


def _percentiles(estimate: Estimate, draws: Floats, level: float) -> Estimate:
    if not len(draws):
        return replace(estimate, lower=None, upper=None)
    lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])
    return replace(estimate, lower=float(lower), upper=float(upper))
