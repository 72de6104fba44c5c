"""One stock on the Overview, in words and as a small gauge."""

from dataclasses import dataclass, field
from functools import cached_property

from django.utils.safestring import SafeString

from estimates import wording
from estimates.analyses.projection.details import ProjectionSummary, Quantiles
from estimates.data.stock import Goal, goal_in_force
from estimates.pages.gauge import full_scale, gauge
from estimates.report import Mood
from fisheries.kinds import KINDS
from fisheries.models import Stock

RECENT_DAYS = 60
Standing = tuple[Mood, str]
# By how many of the 80% range's two ends and its middle reach the goal.
STANDINGS: list[Standing] = [
    ("bad", "Short of the goal"),
    ("warn", "Likely short of the goal"),
    ("warn", "May fall short"),
    ("good", "Enough for the goal"),
]


@dataclass(frozen=True)
class AreaLabel:
    name: str
    url: str
    """Empty for someone with no role in the area."""


@dataclass
class Card:
    stock: Stock
    url: str
    working: bool
    """Whether it shows the working estimate, and not only what is published."""
    goals: list[Goal] = field(default_factory=list)
    summary: ProjectionSummary | None = None
    year: int | None = None
    stale: bool = False
    final: int | None = None
    """The season's accepted run, which makes a projection of it history."""
    area: AreaLabel | None = None
    """Where it shares one with other cards."""

    @property
    def projection(self) -> ProjectionSummary:
        if self.summary is None:
            raise LookupError("This card has no projection.")
        return self.summary

    @cached_property
    def run(self) -> tuple[float, float, float]:
        """The 80% range and the middle."""
        if self.final is not None:
            return self.final, self.final, self.final
        return _middle_80(self.projection.quantiles)

    @cached_property
    def goal(self) -> Goal | None:
        """The one to draw against the run. None unless the run less the catch is the spawners."""
        return None if self.projection.harvested is None else self._goal_in_force()

    def moment(self) -> str:
        if self.final is not None:
            return f"{self.stock.get_projects_display()}, {self.year}"
        summary = self.projection
        when = f"week {summary.week}" if summary.week else "before the season"
        when = "end of season" if summary.over else when
        return f"{wording.capital(summary.what)}, {self.year}, {when}"

    def figure(self) -> str:
        low, middle, high = self.run
        return wording.fish(middle) if low < high else wording.count(middle)

    def spread(self) -> str:
        low, _, high = self.run
        if low < high:
            return f"80% range {wording.fish_range(low, high)}"
        return "Counted" if self.final is None else "Final"

    def standing(self) -> Standing | None:
        """Against the goal that it is furthest from, be it the whole stock's or a river's."""
        whole, rivers = self._whole_standing(), self.projection.rivers
        judged = [(whole, "")] if whole else []
        judged += [
            (_standing(_middle_80(r.quantiles), r.goal), r.name) for r in rivers if r.quantiles
        ]
        if not judged:
            return None
        (mood, words), name = min(judged, key=lambda each: STANDINGS.index(each[0]))
        if mood != "good" or not rivers:
            return mood, f"{name}: {words.lower()}" if name else words
        if unknown := [river.name for river in rivers if not river.quantiles]:
            return "plain", f"{unknown[0]}: not known"
        if self._goal_in_force() and not whole:
            return mood, "Enough for each river's goal"
        return mood, "Enough for every goal" if len(judged) > 1 else words

    def _whole_standing(self) -> Standing | None:
        goal, summary = self._goal_in_force(), self.projection
        if goal and summary.spawners:
            return _standing(_middle_80(summary.spawners), goal)
        if goal and summary.harvested is not None:  # as 0.1.0 published it
            low, middle, high = (run - summary.harvested for run in self.run)
            return _standing((low, middle, high), goal)
        return None

    def change(self) -> str:
        before = self.projection.week_ago
        if not before or self.projection.over or self.final is not None:
            return ""
        return f"{wording.change(self.run[1] / before - 1)} in a week"

    def _goal_in_force(self) -> Goal | None:
        return goal_in_force(self.goals, self.year) if self.year else None

    def freshness(self) -> str:
        if not self.working:
            return "As published" if self.summary else ""
        newest, years = self.stock.newest_date, self.stock.years()
        if newest is None:
            return f"Data to {years[-1]}" if years else ""
        days = (self.stock.today() - newest).days
        when = wording.age(days) if days < RECENT_DAYS else wording.day(newest, year=True)
        return f"Newest data {when}"

    def holdings(self) -> str:
        if not self.working:
            return "No projection has been published."
        held = [kind.label.lower() for name, kind in KINDS.items() if self.stock.seasons.get(name)]
        return f"{'; '.join(held).capitalize()}." if held else "No records yet."

    def gauge(self) -> SafeString:
        """The range as a bar, over the run that the goal needs after the catch so far."""
        if not (goal := self.goal):
            return gauge(self.run, None, "", full_scale(self.run[2]))
        caught = self.projection.harvested or 0
        ends = goal.lower + caught, goal.upper + caught if goal.upper else None
        after = f"plus {wording.fish(caught)} caught" if caught else "before any catch"
        return gauge(self.run, ends, f"Goal {goal}, {after}", full_scale(self.run[2], *ends))


def _standing(spawners: tuple[float, float, float], goal: Goal) -> Standing:
    """From their 80% range and its middle."""
    return STANDINGS[sum(fish >= goal.lower for fish in spawners)]


def _middle_80(quantiles: Quantiles) -> tuple[float, float, float]:
    return quantiles["0.1"], quantiles["0.5"], quantiles["0.9"]
