"""Each river against its own goal, for the Season and Advice pages and the bulletin."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from estimates import wording
from estimates.analyses.projection.details import RiverDetails
from estimates.pages.gauge import full_scale, gauge
from estimates.pages.goal_chances import chance_words, chances_of, is_exact, likeliest
from estimates.report import Figure, Partial
from estimates.wording import count, fish


@dataclass(frozen=True)
class ShownRiver:
    """A river in words, as projected or after a further catch."""

    river: RiverDetails
    spawners: Sequence[float] | None
    quantiles: dict[str, float] | None

    @classmethod
    def of(cls, river: RiverDetails) -> "ShownRiver":
        return cls(river, river.spawners, river.quantiles)

    @property
    def exact(self) -> bool:
        return self.spawners is not None and is_exact(self.spawners)

    @property
    def figure(self) -> str:
        if self.quantiles is None:
            return "Not known"
        return (count if self.exact else fish)(self.quantiles["0.5"])

    @property
    def range(self) -> str:
        """Of 80%. Empty where there is none."""
        if self.quantiles is None or self.exact:
            return ""
        return wording.fish_range(self.quantiles["0.1"], self.quantiles["0.9"])

    @property
    def passed(self) -> str:
        return (fish if self.river.filled else count)(self.river.passed)

    @property
    def progress(self) -> str:
        river = self.river
        if river.lacks_shares:
            return "No stock shares yet"
        if river.passed is None:
            return "No count this season" if river.finished else "No count yet"
        filled = ", missed days included" if river.filled else ""
        if river.finished:
            return f"Finished{filled}" if self.quantiles else f"Finished, with {self.passed} seen"
        share = river.usual_share
        usual = (
            "" if share is None else f"; {wording.percent(share)} of its fish have usually passed"
        )
        return f"{self.passed} so far{filled}{usual}"

    @property
    def chances(self) -> dict[str, str] | None:
        """By outcome. None with no goal, or no range to trust."""
        goal = self.river.goal
        known = self.river.has_chances
        return chance_words(self.spawners, goal) if known and goal and self.spawners else None

    @property
    def below(self) -> float | None:
        goal, spawners = self.river.goal, self.spawners
        return chances_of(spawners, goal).below if goal and spawners and self.chances else None

    @property
    def outcome(self) -> str:
        """Of a finished river, as in "probably within". Empty if it cannot be told."""
        goal = self.river.goal
        finished = self.river.finished
        return likeliest(self.spawners, goal) if finished and goal and self.spawners else ""

    @property
    def record(self) -> str:
        past = self.river.past_error
        return f"Its range held in {past.held} of {past.seasons} past seasons" if past else ""

    @property
    def full(self) -> float:
        """The gauge's scale, which a further catch does not change."""
        goal, quantiles = self.river.goal, self.river.quantiles or {}
        return full_scale(quantiles.get("0.9"), *((goal.lower, goal.upper) if goal else ()))

    @property
    def gauge(self) -> SafeString | None:
        goal, levels = self.river.goal, self.quantiles
        if not (goal and levels):
            return None
        fish = levels["0.1"], levels["0.5"], levels["0.9"]
        return gauge(fish, (goal.lower, goal.upper), f"Goal {goal}", self.full)


def most_at_risk_first(rivers: Sequence[RiverDetails]) -> list[ShownRiver]:
    """By the chance of missing the goal, and then by how much of it is projected."""

    def order(shown: ShownRiver) -> tuple[bool, float, float]:
        goal, levels = shown.river.goal, shown.quantiles
        if not (goal and levels) or shown.below is None:
            return goal is None, 1, 0
        return False, -shown.below, levels["0.5"] / max(goal.lower, 1)

    return sorted(map(ShownRiver.of, rivers), key=order)


def river_cards(rivers: Sequence[ShownRiver]) -> Partial:
    return Partial("blocks/rivers.html", {"rivers": rivers})


def goals_figure(rivers: Sequence[RiverDetails]) -> Figure | None:
    """The river least likely to reach its goal or, once all have finished, how many did."""
    shown = [each for each in most_at_risk_first(rivers) if each.river.goal]
    if not shown:
        return None
    riskiest, known = shown[0], [each for each in shown if each.below is not None]
    if known and all(each.river.finished for each in shown):
        reached = sum((each.below or 0) < 0.5 for each in known)
        unknown = f"{len(shown) - len(known)} not known" if known != shown else ""
        note = f"Short at {riskiest.river.name}" if reached < len(known) else unknown
        return Figure("River goals reached", f"{reached} of {len(shown)}", note)
    if all(each.river.goal_counted for each in shown):
        return Figure("River goals reached", f"{len(shown)} of {len(shown)}", "Counted already")
    if untold := [each for each in shown if each.river.at_stake and each.below is None]:
        return Figure(f"Chance of the goal at {untold[0].river.name}", "Not known", "")
    chance = riskiest.chances["met"].capitalize() if riskiest.chances else "Not known"
    note = "The river most at risk" if len(shown) > 1 else ""
    return Figure(f"Chance of the goal at {riskiest.river.name}", chance, note)
