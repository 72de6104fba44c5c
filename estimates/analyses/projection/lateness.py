"""The run if it is early or late, and how often past runs have been."""

import numpy as np

from estimates.analyses.projection.details import Scenario
from estimates.analyses.projection.methods import quantiles_of
from estimates.analyses.projection.projector import Projection
from estimates.analyses.projection.signal_details import COMPARABLE_SEASONS
from estimates.core.projection.days import mean_dates

WEEK = 7
FEWEST_DAYS = 2
# A lateness that no season has come near, and that would multiply the run by more than this,
# is left out: on a short, punctual run the figure for a week would only alarm.
ALARMING = 2


def scenarios(projection: Projection) -> list[Scenario]:
    """Up to a week either way. None while no signal counts, or once the season is over."""
    if projection.over or not projection.evidence:
        return []
    dates = mean_dates(max((each.earlier for each in projection.evidence.values()), key=len))
    late = dates - dates.mean()
    furthest, limit = WEEK, ALARMING * projection.if_late(0).median
    seen = max(late.max() + 1, FEWEST_DAYS) if len(late) >= COMPARABLE_SEASONS else WEEK
    while furthest > seen and projection.if_late(furthest).median > limit:
        furthest -= 1
    steps = np.array([-furthest, -(furthest // 2), 0, furthest // 2, furthest])
    nearest = np.abs(late[:, None] - steps).argmin(axis=1)
    return [
        Scenario(
            days_late=days,
            quantiles=quantiles_of(projection.if_late(days)),
            seasons=int((nearest == place).sum()),
        )
        for place, days in enumerate(steps.tolist())
    ]
