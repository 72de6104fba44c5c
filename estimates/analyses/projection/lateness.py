"""The run if it is early or late, and how often past runs have been."""

import numpy as np

from estimates.analyses.projection.details import Scenario
from estimates.analyses.projection.methods import quantiles_of
from estimates.analyses.projection.projector import Projection
from estimates.analyses.projection.signal_details import COMPARABLE_SEASONS
from estimates.core.projection.days import mean_dates

WEEK = 7
# A short, punctual run is never a week late, and the figure for one that was would only alarm.
FURTHEST_SDS = 3.5


def scenarios(projection: Projection) -> list[Scenario]:
    """Up to a week either way. None while no signal counts, or once the season is over."""
    if projection.over or not projection.evidence:
        return []
    dates = mean_dates(max((each.earlier for each in projection.evidence.values()), key=len))
    late = dates - dates.mean()
    furthest = WEEK
    if len(late) >= COMPARABLE_SEASONS:
        furthest = int(np.clip(np.ceil(FURTHEST_SDS * late.std(ddof=1)), 2, WEEK))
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
