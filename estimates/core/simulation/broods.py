"""Seasons linked by their broods: each year's spawners make the runs three to six years on."""

from dataclasses import dataclass

import numpy as np

from estimates.core.simulation.river import AGES, YEARS_FROM_BROOD, River
from estimates.core.simulation.season import Season, simulate_season

LONGEST_LIFE = int(YEARS_FROM_BROOD[-1])
CATCHABILITY_MEMORY = 0.95


@dataclass(frozen=True)
class History:
    river: River
    seasons: tuple[Season, ...]

    def season(self, year: int) -> Season:
        return self.seasons[year - self.seasons[0].year]


def simulate(
    river: River, years: range, rng: np.random.Generator, caught_with: History | None = None
) -> History:
    """Simulate consecutive years. More years at the end leave the earlier ones as they were.

    `caught_with` is another species over the same days, whose test fishery's sets this one shares.
    """
    returns = np.zeros((LONGEST_LIFE + len(years) + LONGEST_LIFE, len(AGES)))
    persistence = river.recruitment_correlation
    survival = rng.normal(0, river.recruitment_sd)
    drift = 0.0
    seasons = []
    for index, year in enumerate(range(years.start - LONGEST_LIFE, years.stop)):
        if year < years.start:
            spawners = float(river.target_escapement)
        else:
            drift = CATCHABILITY_MEMORY * drift + rng.normal(0, river.catchability_drift_sd)
            catchability = river.catchability * rng.lognormal(drift, river.catchability_year_sd)
            run_by_age = np.ceil(returns[index]).astype(np.int64)
            minutes = caught_with.season(year).minutes if caught_with else None
            # A stream of its own, so that a change of calendar leaves the broods' luck alone.
            (own,) = rng.spawn(1)
            seasons.append(simulate_season(river, year, run_by_age, catchability, own, minutes))
            spawners = seasons[-1].escapement

        shock = rng.normal(0, river.recruitment_sd * np.sqrt(1 - persistence**2))
        survival = persistence * survival + shock
        recruits = spawners * np.exp(river.log_alpha - river.beta * spawners + survival)
        maturing = rng.dirichlet(river.maturation_steadiness * np.array(river.maturation))
        returns[index + YEARS_FROM_BROOD, np.arange(len(AGES))] = recruits * maturing
    return History(river, tuple(seasons))
