"""One stock on the Overview, in words and as a small gauge."""

from dataclasses import dataclass, field
from functools import cached_property

from django.utils.safestring import SafeString, mark_safe

from estimates import wording
from estimates.analyses.projection.details import ProjectionSummary, Quantiles
from estimates.data.stock import Goal, goal_in_force
from estimates.report import Mood
from fisheries.kinds import KINDS
from fisheries.models import Stock

RECENT_DAYS = 60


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

    def standing(self) -> tuple[Mood, str] | None:
        goal, summary = self._goal_in_force(), self.projection
        if summary.spawners:
            low, middle, high = _middle_80(summary.spawners)
        elif summary.harvested is not None:  # as 0.1.0 published it
            low, middle, high = (run - summary.harvested for run in self.run)
        else:
            return None
        if goal is None:
            return None
        if high < goal.lower:
            return "bad", "Short of the goal"
        if middle < goal.lower:
            return "warn", "Likely short of the goal"
        return ("warn", "May fall short") if low < goal.lower else ("good", "Enough for the goal")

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
        low, middle, high = self.run
        caught = (self.projection.harvested or 0) if self.goal else 0
        start = self.goal.lower + caught if self.goal else 0
        end = self.goal.upper + caught if self.goal and self.goal.upper else 0
        full = 1.1 * max(high, start, end, 1)

        def share(fish: float) -> str:
            return f"{100 * fish / full:.1f}%"

        parts = ['<line class="grid" x2="100%" y1="11" y2="11" stroke-width="2"/>']
        if self.goal:
            words = f"Goal {self.goal}" + (
                f", plus {wording.fish(caught)} caught" if caught else ", before any catch"
            )
            parts += [
                f'<rect class="goal wash" x="{share(start)}" '
                f'width="{share((end or full) - start)}" height="22" rx="3" fill-opacity=".22"/>',
                '<rect class="goal wash" y="31" width="10" height="10" rx="2" fill-opacity=".35"/>',
                f'<text x="15" y="40">{words}</text>',
            ]
        parts += [
            f'<rect class="main wash" x="{share(low)}" y="8" width="{share(high - low)}" '
            'height="6" rx="3"/>',
            f'<circle class="main ink hollow" cx="{share(middle)}" cy="11" r="5" '
            'stroke-width="3"/>',
        ]
        size = f'width="100%" height="{44 if self.goal else 22}"'
        return mark_safe(f'<svg class="gauge" {size} aria-hidden="true">{"".join(parts)}</svg>')


def _middle_80(quantiles: Quantiles) -> tuple[float, float, float]:
    return quantiles["0.1"], quantiles["0.5"], quantiles["0.9"]
