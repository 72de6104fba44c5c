"""How daily passage at a weir varies, learned from the weir's own seasons.

A season's counts are divided by its size and put on a fourth-root scale, where quiet days and
pulses scatter about equally. There they are a Gaussian process (Rasmussen and Williams 2006)
around the mean curve of the other seasons. Its covariance allows for a run that is early or late,
larger or smaller, and for departures that last from a day to weeks; the weight of each duration
is fitted to the variogram by least squares (Cressie 1985).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, nnls

from estimates.core.arrays import Flags, Floats, Ints

FLOOR = 0.02  # of a busy day; keeps the root from magnifying the step from no fish to one
SMOOTHING_DAYS = 3.0
TIMING_SD_DAYS = 4.0
ORDINARY_RUN_DAYS = 10.0  # the SD of passage dates that those two suit; briefer runs scale them
MEMORY_YEARS = 5.0  # run timing drifts, so nearer seasons count for more
LAGS = np.arange(1, 26)

# What a weir is assumed to be like until its own counts say otherwise, and how many busy days
# of its own outweigh that. The weights are for the durations of `_correlations`.
ASSUMED_WEIGHTS = np.array([0.004, 0.012, 0.006, 0.025, 0.0])
ASSUMED_DAYS = 10.0
WEIR_DAYS = 20.0  # likewise, busy days of one season that outweigh the rest of the weir's record


def to_root(relative: Floats) -> Floats:
    return np.sqrt(np.sqrt(relative + FLOOR))


def from_root(root: Floats) -> Floats:
    return np.maximum(np.square(np.square(np.maximum(root, 0))) - FLOOR, 0)


@dataclass(frozen=True)
class Prediction:
    """The joint normal distribution of some days of one season, on the root scale."""

    mean: Floats
    covariance: Floats
    size: float  # fish on a busy day, which undoes the scaling


class PassageModel:
    """One weir's seasons: `counts` has a row for each of `years` and NaN where nobody counted."""

    def __init__(self, years: Ints, counts: Floats) -> None:
        counts = np.maximum(counts, 0)  # a net count below 0 is a day with no fish coming up
        self.years, self.counts = years, counts
        self.seen = ~np.isnan(counts)
        days = np.arange(counts.shape[1])
        self._apart = np.abs(days[:, None] - days)
        self._pace = _pace(counts)
        smoothing = SMOOTHING_DAYS * self._pace
        by_lag = np.exp(-0.5 * (days / smoothing) ** 2) / (smoothing * np.sqrt(2 * np.pi))
        self._smoother = by_lag[self._apart]
        self.sizes, self.coverage = self._fit_sizes()
        self._roots = to_root(counts / self.sizes[:, None])

        # A season that saw little of its run has an unsure size, so it teaches little.
        nearness = 0.15 + np.exp(-np.abs(years[:, None] - years) / MEMORY_YEARS)
        self.teaches = self.coverage**2 * (self.coverage > 0.3) * (np.nansum(counts, axis=1) > 0)
        self._weights = nearness * self.teaches * (1 - np.eye(len(years)))
        self.has_history: Flags = self._weights.sum(axis=1) > 0
        self._curves = self._mean_curves()
        self._spread = self._spread_by_date()
        self._variograms, self._busy_days = self._season_variograms()
        self._solved: dict[int, tuple[Floats, Floats, Floats]] = {}

    def usual_shares(self, season: int) -> Floats:
        """The share of a run that passes on each day, going by the other seasons if any."""
        weights = self._weights[season]
        if self.has_history[season]:
            fish = weights @ np.nan_to_num(self.counts / self.sizes[:, None])
            daily = fish / np.maximum(weights @ self.seen, 0.2 * weights.sum())
        else:
            daily = from_root(self._curves[season]) + 1e-9
        return np.asarray(daily / daily.sum())

    def predict(self, season: int, days: Flags) -> Prediction:
        """Days that were not counted, given those that were."""
        covariance, precision, pull = self._solve(season)
        across = covariance[np.ix_(days, self.seen[season])]
        return Prediction(
            mean=self._curves[season, days] + across @ pull,
            covariance=covariance[np.ix_(days, days)] - across @ precision @ across.T,
            size=float(self.sizes[season]),
        )

    def predict_hidden(self, season: int, days: Flags) -> Prediction:
        """Days that were counted, as if they had not been."""
        _, precision, pull = self._solve(season)
        hidden = days[self.seen[season]]
        covariance = np.linalg.inv(precision[hidden][:, hidden])
        return Prediction(
            mean=self._roots[season, days] - covariance @ pull[hidden],
            covariance=np.asarray(covariance, dtype=float),
            size=float(self.sizes[season]),
        )

    def _fit_sizes(self) -> tuple[Floats, Floats]:
        """Fit count = season's size × day's share; also the share of its run each season saw."""
        fish = np.nan_to_num(self.counts)
        counted = fish.sum(axis=1) + 1
        watched = self._smoother @ self.seen.sum(axis=0) + 1e-3
        totals = counted
        for _ in range(12):
            shares = self._smoother @ ((fish + 1e-9) / totals[:, None]).sum(axis=0) / watched
            shares /= shares.sum()
            coverage = self.seen @ shares
            # A few days at the edge of a run say little of its size: lean on the usual size.
            usual = np.average(totals, weights=coverage + 1e-9)
            lean = 0.03 * (1 - coverage) ** 4
            totals = (counted + lean * usual) / (coverage + lean)
        return totals * (shares @ shares), coverage

    def _mean_curves(self) -> Floats:
        """Each season's expected curve, from the others alone. Where none counted, no fish."""
        empty = FLOOR**0.25
        above = self._weights @ np.nan_to_num(self._roots - empty) @ self._smoother
        watched = self._weights @ self.seen @ self._smoother
        curves: Floats = empty + above / (watched + 0.01 * watched.max(1, keepdims=True) + 1e-9)
        for season in np.flatnonzero(~self.has_history):
            curves[season] = _bell_curve(self._roots[season])
        return curves

    def _spread_by_date(self) -> Floats:
        """How far seasons stray from their curves on each date, relative to the busy dates."""
        weights = self.teaches * self.has_history
        if not weights.any():
            return np.ones(self.counts.shape[1])
        squares = weights @ np.nan_to_num(self._roots - self._curves) ** 2
        watched = weights @ self.seen
        busy = from_root(self._curves).mean(axis=0) + 1e-9
        overall = (squares @ busy) / (watched @ busy) + 1e-9
        local = (self._smoother @ squares / overall + 0.1) / (self._smoother @ watched + 0.5)
        return np.asarray(np.sqrt(np.clip(local, 0.005, 1.5)))

    def _season_variograms(self) -> tuple[Floats, Floats]:
        """Half the mean squared change over each lag, and the busy days that each rests on."""
        departures = np.nan_to_num((self._roots - self._curves) / self._spread)
        busy = np.sqrt(np.minimum(from_root(self._curves), 1)) * self.seen
        variograms, days = np.zeros((2, len(self.years), len(LAGS)))
        for i, lag in enumerate(LAGS):
            change = departures[:, lag:] - departures[:, :-lag]
            weight = busy[:, lag:] * busy[:, :-lag]
            days[:, i] = weight.sum(axis=1)
            variograms[:, i] = (change**2 * weight).sum(axis=1) / 2
        return variograms / np.maximum(days, 1e-9), days

    def _duration_weights(self, season: int) -> Floats:
        """Fit the weir's variogram, then scale it for a season that is rougher or smoother."""
        basis = (1 - _correlations(LAGS)).T
        seasons = self._weights[season].copy()
        seasons[season] = 1
        days = seasons[:, None] * self._busy_days
        weir = (days * self._variograms).sum(axis=0) + ASSUMED_DAYS * basis @ ASSUMED_WEIGHTS
        weir /= days.sum(axis=0) + ASSUMED_DAYS
        importance = 1 / (weir * np.sqrt(LAGS))
        weights = nnls(basis * importance[:, None], weir * importance)[0]
        own = self._busy_days[season, :7] / 7
        roughness = own @ (self._variograms[season] / weir)[:7] + WEIR_DAYS
        return np.asarray(weights * roughness / (own.sum() + WEIR_DAYS), dtype=float)

    def _solve(self, season: int) -> tuple[Floats, Floats, Floats]:
        """The covariance, its inverse on the counted days, and that times the residuals."""
        if season not in self._solved:
            curve, seen = self._curves[season], self.seen[season]
            weights = self._duration_weights(season)
            # With few other seasons the curve is itself unsure.
            weights[-1] += 0.02 / (1 + self._weights[season].sum()) ** 2
            by_lag = weights @ _correlations(np.arange(len(curve)))
            covariance = by_lag[self._apart] * np.outer(self._spread, self._spread)

            slope = np.gradient(curve) if len(curve) > 1 else np.zeros(1)
            shifted = TIMING_SD_DAYS * self._pace * slope
            size_sd = np.sqrt(0.05 + 0.5 * (1 - self.coverage[season]) ** 2)
            scaled = size_sd * from_root(curve) / (4 * curve**3)
            covariance += np.outer(shifted, shifted) + np.outer(scaled, scaled)
            # Poisson noise, which matters where a busy day is a handful of fish.
            level = from_root(curve) + FLOOR
            poisson = np.minimum(1 / (16 * self.sizes[season] * np.sqrt(level)), 0.05)
            covariance += np.diag(poisson * self._spread**2 + 1e-6)

            precision = np.asarray(np.linalg.inv(covariance[np.ix_(seen, seen)]), dtype=float)
            pull = precision @ (self._roots[season] - curve)[seen]
            self._solved[season] = covariance, precision, pull
        return self._solved[season]


def _pace(counts: Floats) -> float:
    """Below 1 where even the longest run was brief. One season alone may just be unfinished."""
    fish = np.nan_to_num(counts[np.nansum(counts, axis=1) > 0])
    if len(fish) < 2:
        return 1.0
    shares, days = fish / fish.sum(axis=1, keepdims=True), np.arange(fish.shape[1])
    spread = np.sqrt(np.max(shares @ days**2 - (shares @ days) ** 2, initial=0))
    return float(np.clip(spread / ORDINARY_RUN_DAYS, 0.2, 1))


def _bell_curve(roots: Floats) -> Floats:
    """A normal curve through one season's counts, for a weir that has no other seasons."""
    days = np.flatnonzero(~np.isnan(roots))
    if not len(days):
        return to_root(np.zeros(len(roots)))
    middle = np.average(days, weights=from_root(roots[days]) + 1e-9)
    expected, leeway = np.array([0, middle, np.log(12)]), np.array([1.5, 10, 0.5])

    def bell(at: Ints, shape: Floats) -> Floats:
        height, peak, width = shape
        return to_root(np.exp(height - 0.5 * ((at - peak) / np.exp(width)) ** 2))

    def misfit(shape: Floats) -> Floats:
        errors = (roots[days] - bell(days, shape)) / 0.3
        return np.concatenate([errors, (shape - expected) / leeway])

    return bell(np.arange(len(roots)), least_squares(misfit, expected, x_scale=leeway).x)


def _correlations(lags: Ints) -> Floats:
    """Departures lasting a day, a couple of days, about a week, a fortnight and a month."""
    return np.array(
        [
            lags == 0,
            np.exp(-lags / 1.5),
            np.exp(-lags / 5),
            (1 + lags / 8) * np.exp(-lags / 8),
            (1 + lags / 14) * np.exp(-lags / 14),
        ]
    )
