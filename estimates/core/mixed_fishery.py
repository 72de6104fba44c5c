"""A fishery that takes the fish of several rivers, each in proportion to those still to come.

Arrays hold equally likely outcomes in rising order, and are paired by rank: a season that is weak
in one river is taken to be weak in all.
"""

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.harvest_advice import outcome_at_risk


def escapement_after(escapement: Floats, passed: float, to_come: Floats, catch: float) -> Floats:
    """A river's whole fish after a `catch` out of the `to_come` of all the rivers together."""
    rate = np.minimum(catch / np.maximum(to_come, 1), 1)
    return np.asarray(np.rint(escapement - rate * np.maximum(escapement - passed, 0)))


def safe_mixed_harvest(
    escapement: Floats, passed: float, to_come: Floats, lower: float, risk: float
) -> float:
    """The largest catch that leaves at most `risk` of a river's escapements below `lower`.

    Negative where the risk is greater already: so many more fish must get past the fishery.
    """
    fish, pool = outcome_at_risk(escapement, risk), outcome_at_risk(to_come, risk)
    if min(fish, passed) >= lower:
        return pool
    return float(np.floor(pool * (fish - lower) / max(fish - passed, 1)))
