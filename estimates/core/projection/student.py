"""Student's t with six degrees of freedom, the shape of every error in a signal.

Rivers throw up odd years far more often than a normal curve allows. At six degrees of freedom the
distribution function has a closed form, which makes it quick enough to integrate over a grid.
"""

import numpy as np
from scipy.special import stdtrit

from estimates.core.arrays import Floats

FREEDOM = 6
# Two t curves are matched at this quantile, so that their 80% ranges are the same.
MATCHED_AT = 0.9

_POINTS = np.sinh(np.linspace(-4.5, 4.5, 901))


def cdf(x: Floats) -> Floats:
    square = x * x
    spread = square + 6
    rise = x * ((2 * square + 30) * square + 135) / (4 * spread * spread * np.sqrt(spread))
    return np.asarray(0.5 + rise)


def inverse_cdf(chance: Floats) -> Floats:
    return np.asarray(np.interp(chance, cdf(_POINTS), _POINTS))


def matching_scale(freedom: float, matched: float = FREEDOM) -> float:
    """The scale at which a t with `matched` degrees of freedom stands for one with `freedom`."""
    return float(stdtrit(freedom, MATCHED_AT) / stdtrit(matched, MATCHED_AT))
