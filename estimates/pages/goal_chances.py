"""The chances of the escapement goal in words, alike on every page and bulletin."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from estimates import wording
from estimates.core.harvest_advice import GoalChances, goal_chances
from estimates.data.stock import Goal

SURE = 0.95


def chances_of(spawners: Sequence[float], goal: Goal) -> GoalChances:
    return goal_chances(np.array(spawners, dtype=float), goal.lower, goal.upper)


def is_exact(spawners: Sequence[float]) -> bool:
    return spawners[0] == spawners[-1]


def likeliest(spawners: Sequence[float], goal: Goal) -> str:
    """The outcome, as in "within" or "probably below"."""
    chances = asdict(chances_of(spawners, goal))
    outcome = max(chances, key=chances.__getitem__)
    return outcome if chances[outcome] >= SURE else f"probably {outcome}"


def chance_words(spawners: Sequence[float], goal: Goal) -> dict[str, str]:
    """By outcome, with "met" for all but "below". Only exactly known spawners are ever certain."""
    chances = asdict(chances_of(spawners, goal))
    below, above = (round(100 * chances[side]) for side in ("below", "above"))
    # So that the printed figures add up to 100%.
    if 0.01 <= chances["within"] <= 0.99:
        chances["within"] = (100 - below - above) / 100
    chances["met"] = (
        (100 - below) / 100 if 0.01 <= chances["below"] <= 0.99 else 1 - chances["below"]
    )
    say = wording.percent if is_exact(spawners) else wording.chance
    return {outcome: say(chance) for outcome, chance in chances.items()}
