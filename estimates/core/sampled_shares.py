"""A share of each day's fish, from samples of some periods of this season and earlier ones.

On the arcsine square-root scale, where a sample's error hardly depends on its share, the true
share is a Gaussian process (Rasmussen and Williams 2006):

    share = the usual one for the date + a drift over the years + the season's own departure

and each sample adds its own error. A sample is therefore shrunk toward the usual share by its
error, set against how far past seasons have truly departed. That last scale is learned, by
averaging over a few values of it in proportion to their marginal likelihoods.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats, Ints
from estimates.core.day_numbers import DAYS

# Standard deviations on that scale, where 0.1 is about ten percentage points near a half.
LEVEL_SD = 2.0
BY_DATE_SD, BY_DATE_DAYS = 0.25, 25.0
DRIFT_SD, DRIFT_YEARS = 0.04, 8.0
DEPARTURE_SDS = np.array([0.02, 0.04, 0.07, 0.12, 0.2, 0.35])
DEPARTURE_WEIGHTS = np.array([1, 2, 3, 3, 2, 1])
# Half of a season's departure lasts all through it, and the rest for about this long.
DEPARTURE_DAYS = 10.0
# The error of a sample of 100 fish.
ASSUMED_ERROR = 0.05
SMALL_SHARE = 0.01
# Days that no period covers are estimated this many at a time.
STEP_DAYS = 3


@dataclass(frozen=True)
class Period:
    """The share among the fish of days `first` to `last`, whose average fish came on `middle`."""

    year: int
    first: int
    last: int
    middle: float
    share: float
    se: float | None
    """None if it was not given. That of the other samples is then assumed."""


@dataclass(frozen=True)
class DailyShares:
    shares: Floats
    point_of_day: Ints
    """Each day's row of `covariance`. The days of one period have one share, and so one row."""
    covariance: Floats

    def raised_to(self, power: float) -> "DailyShares":
        """With the errors carried over by the delta method."""
        slopes = np.zeros(len(self.covariance))
        slopes[self.point_of_day] = power * np.maximum(self.shares, SMALL_SHARE) ** (power - 1)
        covariance = self.covariance * np.outer(slopes, slopes)
        return DailyShares(self.shares**power, self.point_of_day, covariance)

    def covariance_with(self, fish: Floats) -> Floats:
        """Of each day's share with the sum of `fish` × `shares`."""
        weights = np.bincount(self.point_of_day, fish, len(self.covariance))
        return np.asarray((self.covariance @ weights)[self.point_of_day])


def daily_shares(periods: Sequence[Period], year: int) -> DailyShares:
    """For every day of that season. Where its periods overlap, the shorter one stands."""
    own = sorted((p for p in periods if p.year == year), key=lambda p: p.first - p.last)
    middle_of_day = np.round(np.arange(DAYS) / STEP_DAYS) * STEP_DAYS
    for period in own:
        middle_of_day[period.first : period.last + 1] = period.middle
    # Beyond the dates ever sampled, nothing says that the share goes on changing.
    sampled = min(p.first for p in periods), max(p.last for p in periods)
    days, point_of_day = np.unique(np.clip(middle_of_day, *sampled), return_inverse=True)
    angles, covariance = _posterior(periods, year, days)
    sd = np.sqrt(np.maximum(np.diag(covariance), 1e-18))
    slopes = (_share(angles + sd) - _share(angles - sd)) / (2 * sd)
    return DailyShares(
        _share(angles)[point_of_day], point_of_day, covariance * np.outer(slopes, slopes)
    )


def _posterior(periods: Sequence[Period], year: int, days: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of the angles on those days."""
    seen = np.array([p.year for p in periods], float), np.array([p.middle for p in periods])
    wanted = np.full(len(days), float(year)), days
    angles = _angle(np.array([p.share for p in periods]))
    level, noise = angles.mean(), np.diag(_errors(periods) ** 2 + 1e-9)
    among_seen, across, among_wanted = (
        _covariances(*pair) for pair in ((seen, seen), (wanted, seen), (wanted, wanted))
    )
    means, covariances, log_likelihoods = [], [], []
    for sd in DEPARTURE_SDS:
        known = among_seen[0] + sd**2 * among_seen[1] + noise
        between = across[0] + sd**2 * across[1]
        solved = np.linalg.solve(known, np.column_stack([angles - level, between.T]))
        means.append(level + between @ solved[:, 0])
        covariances.append(among_wanted[0] + sd**2 * among_wanted[1] - between @ solved[:, 1:])
        log_likelihoods.append(-((angles - level) @ solved[:, 0] + np.linalg.slogdet(known)[1]) / 2)
    weights = DEPARTURE_WEIGHTS * np.exp(np.array(log_likelihoods) - max(log_likelihoods))
    weights /= weights.sum()
    mean = weights @ np.array(means)
    apart = np.array(means) - mean
    return mean, np.tensordot(weights, np.array(covariances), 1) + (apart.T * weights) @ apart


def _covariances(one: tuple[Floats, Floats], other: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Between points of year and day: of the usual share, and of departures of unit variance."""
    years, days = (np.abs(a[:, None] - b) for a, b in zip(one, other, strict=True))
    by_date = BY_DATE_SD**2 * (1 + days / BY_DATE_DAYS) * np.exp(-days / BY_DATE_DAYS)
    usual = LEVEL_SD**2 + by_date + DRIFT_SD**2 * np.exp(-years / DRIFT_YEARS)
    return usual, (years == 0) * (1 + np.exp(-days / DEPARTURE_DAYS)) / 2


def _errors(periods: Sequence[Period]) -> Floats:
    shares = np.array([p.share for p in periods])
    se = np.array([p.se for p in periods], dtype=float)
    errors = (_angle(shares + se) - _angle(shares - se)) / 2
    given = errors[np.isfinite(errors)]
    return np.nan_to_num(errors, nan=float(np.median(given)) if len(given) else ASSUMED_ERROR)


def _angle(shares: Floats) -> Floats:
    return np.asarray(np.arcsin(np.sqrt(np.clip(shares, 0, 1))))


def _share(angles: Floats) -> Floats:
    return np.asarray(np.sin(np.clip(angles, 0, np.pi / 2)) ** 2)
