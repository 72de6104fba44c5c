"""What the Advice page and the bulletin read, beside the rows."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from estimates.analyses.projection import RiverDetails
from estimates.core.arrays import Floats
from estimates.core.harvest_advice import quantile_of
from estimates.core.mixed_fishery import escapement_after
from estimates.data.stock import Goal, HarvestRule

EVERYONE = "all"


@dataclass(frozen=True)
class PartyWeek:
    """`caught` is None for a week to come; the guideline's two parts are None for one gone by."""

    label: str
    start: date
    end: date
    usual_share: float
    caught: float | None
    directed: float | None
    base: float | None

    @property
    def guideline(self) -> float | None:
        return None if self.directed is None else self.directed + (self.base or 0)


@dataclass(frozen=True)
class Party:
    name: str
    base: float
    share: float
    allowed: float
    caught: float
    timing: str
    """Where its weekly timing came from, in words; empty where there is none."""
    weeks: list[PartyWeek]

    @property
    def label(self) -> str:
        return "All fisheries" if self.name == EVERYONE else self.name

    @property
    def balance(self) -> float:
        """Its base and allowable catch less what it has caught. Negative when it is over."""
        return self.base + self.allowed - self.caught


@dataclass(frozen=True)
class MixedFishery:
    """The rivers that have goals, and the fish that a further catch comes out of."""

    rivers: list[RiverDetails]
    to_come: list[int]
    """The stock's spawners that are yet to pass, paired by rank with each river's outcomes."""
    usual_catch: float | None
    """What the usual fishing would take from now on. The rivers' figures allow for it already."""
    weakest: RiverDetails | None = None
    """The river that allows the least. None if no goal is at stake."""
    room: float | None = None
    """The catch that it allows; negative if it needs less fishing. None if that is not known."""

    @property
    def blocked(self) -> bool:
        """Whether a goal is at stake whose risk cannot be told."""
        return self.weakest is not None and self.room is None

    def after(self, river: RiverDetails, catch: float) -> Floats:
        """Its equally likely spawners, which must be known, after that further catch."""
        spawners, to_come = np.array(river.spawners, float), np.array(self.to_come, float)
        taken = 0 if river.finished else catch
        return escapement_after(spawners, river.out_of_reach, to_come, taken)

    def quantile_after(self, river: RiverDetails, catch: float, level: float) -> float:
        return quantile_of(self.after(river, catch), level)

    def quantiles_after(self, river: RiverDetails, catch: float) -> dict[str, float] | None:
        """With no catch they are the projection's own."""
        if river.quantiles is None or river.finished or not catch:
            return river.quantiles
        return {level: self.quantile_after(river, catch, float(level)) for level in river.quantiles}


@dataclass(frozen=True)
class AdviceDetails:
    spawners: list[int] | None
    """Equally likely, with no more fishing. None if they are not known."""
    counted_spawners: bool
    """They follow a weir's count or a final figure, and not the run less the catch."""
    out_of_reach: float
    """Spawners already counted past every fishery."""
    stands_at: date | None
    """The as-of date, or today if that is yet to come."""
    over: bool
    closed: bool
    trusted: bool
    """Whether the stock's ranges have held often enough to fish on."""
    catch_unknown: bool
    goal: Goal | None
    rule: HarvestRule | None
    parties: list[Party]
    fishery: MixedFishery | None = None
    """None if no river has a goal."""
    stock_room: float | None = None
    """The catch that the whole stock's goal allows, whatever the rivers do."""

    @property
    def offers_catch(self) -> bool:
        return self.trusted and not self.over
