"""The prior of one river's escapement, which may fail for reasons of its own.

A slide, a barrier or a lost brood leaves a river far below any of its past seasons. Under the plain
prior such a count would be read as a very late run, long after the fish should have come. A small
share of the prior is therefore a wide t far below the rest.
"""

from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.projection.distribution import RunDistribution
from estimates.core.projection.preseason import Expectation

FAILURE_CHANCE = 0.02
# In logs: a failed river brings about a seventh of what was expected, give or take a great deal.
FAILURE_DROP = 2.0
FAILURE_SCALE = 1.0
_AROUND = np.sinh(np.linspace(-3.5, 3.5, 401))


@dataclass(frozen=True)
class RiverPrior(Expectation):
    """`centre` and `scale` are those of a season in which it does not fail."""

    def log_density(self, log_runs: Floats) -> Floats:
        """Up to a constant."""
        failed = Expectation(self.centre - FAILURE_DROP, max(FAILURE_SCALE, self.scale))
        return np.asarray(
            np.logaddexp(
                super().log_density(log_runs) + np.log((1 - FAILURE_CHANCE) / self.scale),
                failed.log_density(log_runs) + np.log(FAILURE_CHANCE / failed.scale),
            )
        )

    def distribution(self) -> RunDistribution:
        log_runs = self.centre + max(self.scale, 0.4) * _AROUND
        return RunDistribution.from_density(log_runs, self.log_density(log_runs))
