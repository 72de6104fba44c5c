"""How closely the counts at two sites follow one another, as they do where the same fish pass."""

from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats

# A day's pulse is its departure from the mean of this many days around it.
PULSE_DAYS = 7
# The pulses are matched at the travel time, give or take this many days.
LEEWAY_DAYS = 1


@dataclass(frozen=True)
class Likeness:
    """Of a second site to a first. A correlation is 0 where nothing varies."""

    days_later: float
    """The median gap between the seasons' mean dates."""
    gap_sd: float
    ratio: float
    """The median of the second site's total over the first's."""
    total_correlation: float
    """Of the seasons' log totals."""
    pulse_correlation: float
    """Of the days' pulses, a travel time apart."""


def likeness(first: Floats, second: Floats) -> Likeness:
    """Each has a row of daily fish for the same seasons, and some fish in every row."""
    totals = first.sum(axis=1), second.sum(axis=1)
    days = np.arange(first.shape[1])
    gaps = second @ days / totals[1] - first @ days / totals[0]
    travel = round(float(np.median(gaps)))
    earlier, later = _pulses(first), _pulses(second)
    return Likeness(
        days_later=float(np.median(gaps)),
        gap_sd=float(gaps.std()),
        ratio=float(np.median(totals[1] / totals[0])),
        total_correlation=_correlation(np.log(totals[0]), np.log(totals[1])),
        pulse_correlation=max(
            _correlation(np.roll(earlier, lag, axis=1).ravel(), later.ravel())
            for lag in range(travel - LEEWAY_DAYS, travel + LEEWAY_DAYS + 1)
        ),
    )


def _pulses(seasons: Floats) -> Floats:
    """On a square-root scale, so that no one day decides."""
    roots = np.sqrt(np.maximum(seasons, 0) / seasons.sum(axis=1, keepdims=True))
    window = np.ones(PULSE_DAYS) / PULSE_DAYS
    return np.array([days - np.convolve(days, window, "same") for days in roots])


def _correlation(one: Floats, other: Floats) -> float:
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) and np.ptp(other) else 0.0
