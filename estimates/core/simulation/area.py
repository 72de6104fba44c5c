"""Three species in one river.

Each set of the test fishery catches all three. They pass a sonar and swim through the fisheries.
Chinook then spawn above the North Fork's weir, sockeye above that and the South Fork's, and chum
in the main stem, where no weir counts them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit, logit

from estimates.core.arrays import Ints
from estimates.core.simulation.broods import History, simulate
from estimates.core.simulation.river import Calendar, River
from estimates.core.simulation.season import Season

SPECIES = CHINOOK, SOCKEYE, CHUM = ("chinook", "sockeye", "chum")


@dataclass(frozen=True)
class Area:
    """`calendar` is the Chinook's. The other species have their own peaks within its days."""

    calendar: Calendar = field(default_factory=Calendar)

    sonar_detection: float = 0.92  # the share of passing fish that it usually counts
    sonar_year_sd: float = 0.06
    sonar_day_sd: float = 0.12
    south_fork_share: float = 0.25  # of the sockeye that spawn
    south_fork_sd: float = 0.35  # from year to year, in logits

    @property
    def rivers(self) -> dict[str, River]:
        """By species."""
        days = self.calendar
        chinook = River(days, sets_per_day=2, minutes_per_set=60, missed_day_chance=0.02)
        sockeye = replace(days, peak=days.peak - 2, rise=0.8 * days.rise, fall=0.9 * days.fall)
        chum = replace(days, peak=days.peak + 4)
        others = replace(chinook, recruitment_sd=0.35, catchability=0.003)
        return {
            CHINOOK: chinook,
            SOCKEYE: replace(others, calendar=sockeye, log_alpha=1.4, beta=4e-6),
            CHUM: replace(others, calendar=chum, beta=9e-6),
        }


@dataclass(frozen=True)
class AreaHistory:
    """The truth by species, and daily counts by the year in which their season opens."""

    area: Area
    species: Mapping[str, History]
    sonar: Mapping[str, Mapping[int, Ints]]
    south_fork: Mapping[int, Ints]
    """The sockeye at its weir. The rest of a season's `passage` are the North Fork's."""


def simulate_area(area: Area, years: range, rng: np.random.Generator) -> AreaHistory:
    """As with `simulate`, more years at the end leave the earlier ones as they were."""
    species: dict[str, History] = {}
    sonar = {}
    for name, river in area.rivers.items():
        fish, counting = rng.spawn(2)
        species[name] = history = simulate(river, years, fish, species.get(CHINOOK))
        sonar[name] = {each.year: _sonar(area, each, counting) for each in history.seasons}
    # A stream for each year, so that a change of calendar leaves the forks' luck alone.
    streams = zip(species[SOCKEYE].seasons, rng.spawn(len(years)), strict=True)
    south_fork = {each.year: _south_fork(area, each, own) for each, own in streams}
    return AreaHistory(area, species, sonar, south_fork)


def _sonar(area: Area, season: Season, rng: np.random.Generator) -> Ints:
    """It stands a day's swim above the test fishery, and errs by the year and by the day."""
    passing = np.concatenate([[0], season.entering[:-1]])
    sd = area.sonar_day_sd
    detection = area.sonar_detection * rng.lognormal(0, area.sonar_year_sd)
    counted = passing * detection * rng.lognormal(-(sd**2) / 2, sd, passing.size)
    return np.asarray(np.rint(counted), np.int64)


def _south_fork(area: Area, season: Season, rng: np.random.Generator) -> Ints:
    share = expit(rng.normal(logit(area.south_fork_share), area.south_fork_sd))
    return rng.binomial(season.passage, share)
