"""From a projected run to what may be caught."""

from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats


@dataclass(frozen=True)
class GoalChances:
    below: float
    within: float
    above: float


@dataclass(frozen=True)
class Guideline:
    """A party's catch for each remaining period: its base catch, and its share of the surplus."""

    base: Floats
    directed: Floats


def goal_chances(spawners: Floats, lower: float, upper: float | None) -> GoalChances:
    """Where equally likely escapements fall. One exactly on a bound meets the goal."""
    below = int((spawners < lower).sum())
    above = 0 if upper is None else int((spawners > upper).sum())
    n = spawners.size
    return GoalChances(below / n, (n - below - above) / n, above / n)


def quantile_of(outcomes: Floats, level: float) -> float:
    """Each outcome is the middle of its share of the distribution, which is Hazen's rule."""
    return float(np.quantile(outcomes, level, method="hazen"))


def outcome_at_risk(outcomes: Floats, risk: float) -> float:
    """The largest of equally likely outcomes that has at most `risk` of them below it."""
    return float(np.sort(outcomes)[min(int(risk * outcomes.size + 1e-9), outcomes.size - 1)])


def safe_harvest(spawners: Floats, lower: float, risk: float, out_of_reach: float = 0) -> float:
    """The most whole fish that leave at most `risk` of equally likely escapements below `lower`.

    Spawners that are `out_of_reach`, above every fishery, cannot be caught however many they are.
    """
    return max(0.0, float(np.floor(outcome_at_risk(spawners, risk) - max(lower, out_of_reach))))


def allowable_catch(run: Floats, target_escapement: float, base_catch: float) -> Floats:
    return np.maximum(run - target_escapement - base_catch, 0)


def remaining_catch(allowance: Floats, caught: float) -> Floats:
    """The whole allowance less all the catch, so that one party's overage comes out of it."""
    return np.maximum(allowance - caught, 0)


def spread_guideline(allowed: float, base: float, caught: float, to_come: Floats) -> Guideline:
    """Spread what a party has left over the periods to come, given as shares of its season.

    The catch so far counts first against the part of the base catch that is usually taken by now.
    Whatever was caught, the two parts add up to the base and allowable catch less that catch.
    """
    share_left = float(to_come.sum())
    left = max(0.0, base + allowed - caught)
    directed = max(0.0, allowed - max(0.0, caught - base * (1 - share_left)))
    weights = to_come / share_left
    return Guideline(base=max(0.0, left - directed) * weights, directed=directed * weights)
