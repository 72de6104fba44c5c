"""How many fish to mark, inspect and age."""

import math

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from estimates.core.errors import CannotEstimateError


def _confidence(precision: float, information: float) -> float:
    reach = precision * math.sqrt(information)
    return float(ndtr(reach / (1 - precision)) - ndtr(-reach / (1 + precision)))


def required_information(precision: float, level: float = 0.95) -> float:
    """Robson and Regier's (1964) D, for an estimate within ±`precision` of the truth."""
    if not 0 < precision < 1:
        raise CannotEstimateError("The precision must be between 0 and 1, such as 0.25 for ±25%.")
    ample = (2 * ndtri((1 + level) / 2) / precision) ** 2
    return float(scipy.optimize.brentq(lambda d: _confidence(precision, d) - level, 0, ample))


def other_sample(run: float, known: float, precision: float, level: float = 0.95) -> int:
    """Fish to mark given those inspected, or to inspect given those marked: it is symmetric."""
    if not 0 < known < run:
        raise CannotEstimateError(
            f"A sample of {known:,.0f} fish must be above zero and below the run of {run:,.0f}."
        )
    needed = required_information(precision, level) * (run - known)
    return math.ceil(needed * run / (known * (run - 1) + needed))


def equal_samples(run: float, precision: float, level: float = 0.95) -> int:
    """Fish to mark and as many to inspect, which handles the fewest in all."""
    if run <= 1:
        raise CannotEstimateError("The run must be more than one fish.")
    return math.ceil(run / (1 + math.sqrt((run - 1) / required_information(precision, level))))


def expected_precision(
    run: float, marked: float, inspected: float, level: float = 0.95
) -> float | None:
    """The relative precision that two samples give; None when it is worse than ±100%."""
    if max(marked, inspected) >= run:
        return 0.0 if min(marked, inspected) > 0 else None
    information = marked * inspected * (run - 1) / ((run - marked) * (run - inspected))
    widest = 1 - 1e-9
    if _confidence(widest, information) <= level:
        return None
    return float(scipy.optimize.brentq(lambda a: _confidence(a, information) - level, 0, widest))


def scales_to_read(margin: float = 0.05, level: float = 0.95, readable: float = 1.0) -> int:
    """Scales that put every age's share within ±`margin` at once, at worst (Thompson 1987)."""
    if not (0 < margin < 1 and 0 < readable <= 1):
        raise CannotEstimateError("The margin and the readable share must be between 0 and 1.")
    ages = np.arange(2, 30)
    worst = float((ndtri(1 - (1 - level) / (2 * ages)) ** 2 * (ages - 1) / ages**2).max())
    return math.ceil(math.ceil(worst / margin**2) / readable - 1e-9)
