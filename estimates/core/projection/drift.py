"""A regression whose intercept drifts over the years, predicted one year ahead.

    value = level + slopes · covariates + spell + cycle + noise

The level is a random walk, a spell is a first-order autoregression, and a cycle repeats with the
brood lines. Nobody knows how the variance is divided between them, and a few dozen years cannot
settle it, so a Kalman filter runs for each of a fixed set of divisions and their predictions are
averaged by how well each has predicted so far. The overall variance is learned as they go, with
old years discounted (West and Harrison 1997, chapters 4, 10 and 12). A filter only moves forward,
so a year's prediction cannot depend on that year or a later one.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats

# A year's say in the variance halves in about eight years. How a river behaves lasts longer than
# how much it varies, so its say in the choice between patterns halves in about 35.
MEMORY = 0.92
PATTERN_MEMORY = 0.98
# One net follows its run within a tenth and another hardly at all. Each pattern is therefore tried
# at these multiples of the prior scale, with these odds.
SIZES = ((0.4, 0.5), (1.0, 1.0), (2.0, 0.5))
# The prior scale counts for as much as this many years.
PRIOR_YEARS = 3
CYCLE_PERSISTENCE = 0.75
UNKNOWN_LEVEL = 30.0


@dataclass(frozen=True)
class Pattern:
    """One division of the variance. Spell, cycle and noise sum to 1; the rest are multiples."""

    wander: float  # the level's step each year
    spell: float
    persistence: float  # of a spell, from one year to the next
    cycle: float = 0.0
    period: int = 1
    jump: float = 0.0  # the level's extra step in a year of known change
    prior: float = 1.0


@dataclass(frozen=True)
class Prior:
    """What is believed before the first year."""

    patterns: tuple[Pattern, ...]
    scale: float
    slopes: tuple[tuple[float, float], ...] = ()  # the mean and SD of each
    level_sd: float = UNKNOWN_LEVEL  # around 0
    sizes: tuple[tuple[float, float], ...] = ((1.0, 1.0),)


@dataclass(frozen=True)
class Prediction:
    """One year's value as a function of its covariates: a t with `freedom` degrees of freedom."""

    coefficients: Floats  # the intercept, then the slopes
    covariance: Floats  # the intercept's includes the year's own noise
    freedom: float
    years: int  # how many it learned from

    def at(self, *covariates: float | Floats) -> tuple[Floats, Floats]:
        """The centre and the scale."""
        x = np.stack(np.broadcast_arrays(1.0, *covariates), axis=-1)
        return x @ self.coefficients, np.sqrt(((x @ self.covariance) * x).sum(axis=-1))


def predict_each_year(
    prior: Prior,
    observed: Mapping[int, Sequence[float]],
    years: range,
    changes: Collection[int] = (),
) -> dict[int, Prediction]:
    """Each of `years` predicted from those before it.

    `observed` holds a year's value followed by its covariates; any year may be missing.
    """
    bank = _Filters(prior)
    predictions = {}
    for year in years:
        bank.advance(changed=year in changes)
        predictions[year] = bank.prediction()
        if year in observed:
            bank.update(*observed[year])
    return predictions


class _Filters:
    """A Kalman filter for each pattern, with every variance in units of the overall one.

    The state is the level, the slopes, the spell, and the cycle's last few years.
    """

    def __init__(self, prior: Prior) -> None:
        patterns = prior.patterns * len(prior.sizes)
        multiples, odds = np.repeat(prior.sizes, len(prior.patterns), axis=0).T
        self.scales = prior.scale * multiples
        spell = 1 + len(prior.slopes)
        cycle = spell + 1
        size = cycle + max(pattern.period for pattern in patterns)
        wander, spells, persistence, cycles, period, self.jump, likelihood = np.array(
            [tuple(vars(pattern).values()) for pattern in patterns]
        ).T
        self.transition = np.zeros((len(patterns), size, size))
        self.transition[:, :spell, :spell] = np.eye(spell)
        self.transition[:, spell, spell] = persistence
        self.transition[:, cycle:, cycle:] = np.eye(size - cycle, k=-1)
        period_ago = cycle + period.astype(int) - 1
        self.transition[np.arange(len(patterns)), cycle, period_ago] = CYCLE_PERSISTENCE
        self.transposed = self.transition.mT.copy()  # a view is slower to multiply by
        self.step = np.zeros_like(self.transition)
        self.step[:, 0, 0] = wander
        self.step[:, spell, spell] = spells * (1 - persistence**2)
        self.step[:, cycle, cycle] = cycles * (1 - CYCLE_PERSISTENCE**2)
        lasting = np.array([prior.level_sd, *(sd for _, sd in prior.slopes)]) / self.scales[:, None]
        variances = np.column_stack([lasting**2, spells, *[cycles] * (size - cycle)])
        self.covariance = variances[:, None, :] * np.eye(size)
        self.state = np.zeros((len(patterns), size, 1))
        self.state[:, 1:spell, 0] = [mean for mean, _ in prior.slopes]
        self.to_coefficients = np.eye(spell, size)
        self.to_coefficients[0, [spell, cycle]] = 1
        self.noise = 1 - spells - cycles
        self.log_prior = np.log(odds * likelihood)
        self.prior = prior
        self.log_fit = np.zeros(len(patterns))
        self.squares = np.zeros(len(patterns))
        self.remembered = 0.0
        self.years = 0

    def advance(self, changed: bool) -> None:
        self.state = self.transition @ self.state
        self.covariance = self.transition @ self.covariance @ self.transposed + self.step
        if changed:
            self.covariance[:, 0, 0] += self.jump

    def prediction(self) -> Prediction:
        log_weights = self.log_prior + self.log_fit
        weights = np.exp(log_weights - log_weights.max())
        weights /= weights.sum()
        each = self.state[..., 0] @ self.to_coefficients.T
        coefficients = weights @ each
        apart = each - coefficients
        scaled = weights * self._variance()
        within = (scaled @ self.covariance.reshape(len(scaled), -1)).reshape(self.step.shape[1:])
        covariance = self.to_coefficients @ within @ self.to_coefficients.T
        covariance += (weights * apart.T) @ apart
        covariance[0, 0] += scaled @ self.noise
        return Prediction(coefficients, covariance, PRIOR_YEARS + self.remembered, self.years)

    def update(self, value: float, *covariates: float) -> None:
        design = np.array([1, *covariates]) @ self.to_coefficients
        shared = (self.covariance.reshape(-1, len(design)) @ design).reshape(-1, len(design))
        spread = shared @ design + self.noise
        error = value - self.state[..., 0] @ design
        gain = (shared / spread[:, None])[..., None]
        self.state = self.state + gain * error[:, None, None]
        self.covariance = self.covariance - gain * shared[:, None, :]
        # The first year only places an unknown level; it says nothing about the variance.
        if self.years or self.prior.level_sd < UNKNOWN_LEVEL:
            freedom = PRIOR_YEARS + self.remembered
            variance = self._variance() * spread
            misfit = np.log(variance) + (freedom + 1) * np.log1p(error**2 / variance / freedom)
            self.log_fit = PATTERN_MEMORY * self.log_fit - misfit / 2
            self.squares = MEMORY * self.squares + error**2 / spread
            self.remembered = MEMORY * self.remembered + 1
        self.years += 1

    def _variance(self) -> Floats:
        squares = PRIOR_YEARS * self.scales**2 + self.squares
        return np.asarray(squares / (PRIOR_YEARS + self.remembered))
