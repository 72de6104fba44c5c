"""How far to trust a mixed site's stock shares, going by how they have followed past runs."""

from collections.abc import Mapping

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.projection.drift import PRIOR_DF

# The powers that the shares may be raised to, with their prior weights. At 0 they are not used.
POWERS = {1.0: 1.5, 0.5: 1.0, 0.0: 1.0}
# The prior scale of the log of a season's total over its run.
SCALE = 0.1


def share_power(seasons: Mapping[float, Floats], runs: Floats) -> float:
    """The most probable power, from the seasons' totals at each power and their runs.

    The log of a total over its run is taken as a normal sample of unknown mean and variance, so
    the power wins that has kept that ratio steadiest. With under two seasons it is 1.
    """

    def log_posterior(power: float) -> float:
        squares = len(runs) * np.log(seasons[power] / runs).var() + PRIOR_DF * SCALE**2
        return float(np.log(POWERS[power]) - (PRIOR_DF + len(runs) - 1) / 2 * np.log(squares))

    return max(POWERS, key=log_posterior) if len(runs) > 1 else 1.0
