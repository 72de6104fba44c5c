"""The parameters of a simulated Chinook river.

Fish enter past a test fishery that tags what it catches, swim through a commercial and then a
subsistence fishery, and pass a weir on their way to two spawning creeks.
"""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from estimates.core.arrays import Floats

AGES = ("1.1", "1.2", "1.3", "1.4")
YEARS_FROM_BROOD = np.array([3, 4, 5, 6])
MEAN_LENGTH_MM = np.array([430.0, 585.0, 765.0, 875.0])
LENGTH_SD_MM = 48.0
FEMALE_SHARE = np.array([0.0, 0.05, 0.5, 0.65])
LARGE_FROM_MM = 660

PARTIES = ("Commercial", "Subsistence")
PARTY_SHARES = np.array([0.7, 0.3])
CREEK_SHARES = np.array([0.22, 0.12])


@dataclass(frozen=True)
class Calendar:
    """When the fish come. All but `opens` are in days, and `peak` counts from the opening."""

    opens: tuple[int, int] = (5, 15)
    days: int = 92
    peak: float = 34.0
    rise: float = 10.0
    fall: float = 11.0
    timing_sd: float = 3.0
    travel_to_weir: float = 9.0

    def opening(self, year: int) -> date:
        return date(year, *self.opens)

    @property
    def entry_days(self) -> int:
        """Fish stop entering the river in time for the last of them to reach the weir."""
        return self.days - round(1.4 * self.travel_to_weir)

    def run_curve(self, days_late: float = 0.0) -> Floats:
        """Each day's share of the run: a normal curve with its own spread on either side."""
        day = np.arange(self.days)
        from_peak = day - self.peak - days_late
        height = np.exp(-0.5 * (from_peak / np.where(from_peak < 0, self.rise, self.fall)) ** 2)
        height[self.entry_days :] = 0
        return np.asarray(height / height.sum())


@dataclass(frozen=True)
class River:
    """Everything that stays the same from year to year. Each `_sd` is in natural logs."""

    calendar: Calendar = field(default_factory=Calendar)

    log_alpha: float = 1.2
    beta: float = 2.8e-5
    recruitment_sd: float = 0.5
    recruitment_correlation: float = 0.5
    maturation: tuple[float, ...] = (0.06, 0.22, 0.47, 0.25)
    maturation_steadiness: float = 90.0  # the Dirichlet's concentration
    forecast_sd: float = 0.28
    clumping_sd: float = 0.35

    sets_per_day: int = 3
    minutes_per_set: int = 40
    catchability: float = 0.012  # the share of a day's fish caught in an hour
    catchability_drift_sd: float = 0.08  # carried on to the next year
    catchability_year_sd: float = 0.12  # this year alone
    catchability_day_sd: float = 0.25
    missed_day_chance: float = 0.05

    management_sd: float = 0.25  # how badly the managers misjudge the run
    catch_inspected: float = 0.5
    weir_inspected: float = 0.1
    flood_chance: float = 0.35
    fish_sampled: int = 300
    survey_visibility: float = 0.6

    @property
    def smsy(self) -> float:
        """Spawners for the largest sustained yield, by Hilborn's (1985) approximation."""
        return self.log_alpha / self.beta * (0.5 - 0.07 * self.log_alpha)

    @property
    def goal(self) -> tuple[int, int]:
        return self.goal_of(1.0)

    def goal_of(self, share: float) -> tuple[int, int]:
        """For a tributary that usually has this share of the spawners."""
        return _two_figures(0.8 * self.smsy * share), _two_figures(1.6 * self.smsy * share)

    @property
    def target_escapement(self) -> int:
        return _two_figures(1.1 * self.smsy)

    @property
    def base_catch(self) -> tuple[int, int]:
        """What each party may take however small the run."""
        return _two_figures(0.085 * self.smsy), _two_figures(0.14 * self.smsy)


def _two_figures(number: float) -> int:
    return round(float(f"{number:.2g}"))
