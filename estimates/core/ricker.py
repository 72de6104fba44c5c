"""The Ricker (1954) spawner-recruit curve, R = αS·exp(−βS), and the escapement goal it implies."""

from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw, stdtr

from estimates.core.arrays import Floats
from estimates.core.errors import CannotEstimateError

FEWEST_BROODS = 3
GOAL_RANGE = (0.8, 1.6)  # times the spawners at maximum sustained yield (Eggers 1993)


@dataclass(frozen=True)
class Curves:
    """One or many curves, so that a bootstrap is worked in one call."""

    log_alpha: Floats
    beta: Floats

    @property
    def smsy(self) -> Floats:
        """Spawners at maximum sustained yield (Scheuerell 2016).

        Infinite where returns never level off; 0 where spawners do not replace themselves.
        """
        w = lambertw(np.exp(1 - np.maximum(self.log_alpha, 0))).real
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.beta > 0, np.maximum(1 - w, 0) / self.beta, np.inf)

    @property
    def msy(self) -> Floats:
        smsy = self.smsy
        with np.errstate(invalid="ignore"):
            return np.where(
                np.isfinite(smsy), smsy * np.expm1(self.log_alpha - self.beta * smsy), np.inf
            )

    def recruits(self, spawners: Floats) -> Floats:
        """Curve × spawners."""
        return spawners * np.exp(self.log_alpha[:, None] - np.outer(self.beta, spawners))

    def chance_of_yield(self, spawners: Floats, share_of_msy: float) -> Floats:
        """The share of the curves on which each escapement yields that much of their maximum."""
        msy = self.msy[:, None]
        enough = (self.recruits(spawners) - spawners >= share_of_msy * msy) & (msy > 0)
        return np.asarray(enough.mean(axis=0))


@dataclass(frozen=True)
class RickerFit:
    curve: Curves
    replicates: Curves
    sigma: float

    @property
    def has_peak_yield(self) -> bool:
        return bool(self.curve.log_alpha[0] > 0 and self.curve.beta[0] > 0)


@dataclass(frozen=True)
class Trend:
    rho: float
    df: int
    p: float


def fit_ricker(
    spawners: Floats,
    recruits: Floats,
    rng: np.random.Generator,
    *,
    replicates: int = 10_000,
    bias_correction: bool = False,
) -> RickerFit:
    """Least squares on ln(R/S) = ln α − βS, with a bootstrap of the residuals.

    The curve is the median one; `bias_correction` adds σ²/2 to ln α, which gives the mean.
    """
    _check(spawners, recruits)
    n = spawners.size
    centred = spawners - spawners.mean()

    def solve(log_ratios: Floats) -> tuple[Curves, Floats]:
        slope = log_ratios @ centred / (centred @ centred)
        mean = log_ratios.mean(axis=1)
        residuals = log_ratios - mean[:, None] - np.outer(slope, centred)
        correction = bias_correction * (residuals**2).sum(axis=1) / (n - 2) / 2
        return Curves(mean - slope * spawners.mean() + correction, -slope), residuals

    observed = np.log(recruits / spawners)
    curve, (residuals,) = solve(observed[None, :])
    # Fitted residuals are smaller than the errors that they stand for.
    errors = residuals * np.sqrt(n / (n - 2))
    resampled, _ = solve(observed - residuals + rng.choice(errors, (replicates, n)))
    return RickerFit(curve, resampled, float(np.sqrt(np.mean(errors**2))))


def _check(spawners: Floats, recruits: Floats) -> None:
    if spawners.size < FEWEST_BROODS:
        raise CannotEstimateError(
            f"A spawner-recruit curve needs {FEWEST_BROODS} brood years with both an escapement "
            f"and its returns, and there {'is' if spawners.size == 1 else 'are'} {spawners.size}."
        )
    if not (np.all(spawners > 0) and np.all(recruits > 0)):
        raise CannotEstimateError("Every brood year needs spawners and recruits above zero.")
    if np.ptp(spawners) == 0:
        raise CannotEstimateError("Every brood year had the same escapement, so no curve fits.")


def spearman_trend(years: Floats, values: Floats) -> Trend | None:
    """Spearman's rank correlation with its t approximation; None if the values cannot show one."""
    if values.size < 4 or np.ptp(values) == 0:
        return None
    rho = float(np.corrcoef(_ranks(years), _ranks(values))[0, 1])
    df = values.size - 2
    t = abs(rho) * np.sqrt(df / max(1 - rho**2, 1e-12))
    return Trend(rho, df, float(2 * stdtr(df, -t)))


def _ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1) / 2
