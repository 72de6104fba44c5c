"""The advice for a stock whose rivers have goals of their own, in words."""

from collections.abc import Iterator

from estimates.analyses.advice.details import AdviceDetails, MixedFishery
from estimates.analyses.projection.details import RiverDetails
from estimates.pages.rivers import ShownRiver, most_at_risk_first
from estimates.report import Verdict
from estimates.wording import fish, listed


def shown_after(fishery: MixedFishery, river: RiverDetails, catch: float) -> ShownRiver:
    spawners = fishery.after(river, catch).tolist() if river.spawners else None
    return ShownRiver(river, spawners, fishery.quantiles_after(river, catch))


def rivers_after(fishery: MixedFishery, catch: float) -> list[ShownRiver]:
    """The one that limits the catch comes first."""
    rivers = [each.river for each in most_at_risk_first(fishery.rivers)]
    rivers.sort(key=lambda river: river != fishery.weakest)
    return [shown_after(fishery, river, catch) for river in rivers]


def weakest_named(fishery: MixedFishery) -> str:
    name = fishery.weakest.name if fishery.weakest else ""
    return f"the weakest river, {name}" if len(fishery.rivers) > 1 else name


def chance_of_missing(fishery: MixedFishery, catch: float) -> str:
    """Of the weakest river. Empty if it has none."""
    chances = fishery.weakest and shown_after(fishery, fishery.weakest, catch).chances
    return chances["below"] if chances else ""


def is_beyond_usual(details: AdviceDetails) -> bool:
    """Whether the safe catch may be taken on top of the usual one.

    A whole stock's goal counts every fish from now on, so it must have room for both.
    """
    fishery = details.fishery
    if fishery is None or fishery.usual_catch == 0:
        return False
    if details.goal is None:
        return True
    usual, room = fishery.usual_catch, fishery.room
    return usual is not None and room is not None and usual + room <= (details.stock_room or 0)


def beyond_usual(fishery: MixedFishery, catch: float) -> float:
    """A whole catch from now on, less the part that the rivers' figures allow for already."""
    return max(catch - (fishery.usual_catch or 0), 0)


def _catch_words(details: AdviceDetails, safe: float) -> str:
    if is_beyond_usual(details):
        return f"{fish(safe)} fish beyond the usual catch can be taken"
    return f"{fish(safe)} more fish can be caught"


def why_blocked(fishery: MixedFishery) -> str:
    """Where some river's risk, or the fish to come, cannot be told."""
    untold = (r for r in fishery.rivers if not r.finished and not r.has_chances)
    river = fishery.weakest or next(untold)
    if river.spawners is None:
        return f"{river.name} cannot be projected"
    if river.overdue:
        return f"{river.name} has no count this season"
    if river.past_error and river.past_error.ranges_failed:
        return f"the ranges for {river.name} have missed too often"
    return "this stock's ranges have missed too often"


def limited_by_river(details: AdviceDetails, fishery: MixedFishery, safe: float, risk: str) -> str:
    """The answer where the weakest river sets the limit, without a capital or a full stop."""
    if (fishery.room or 0) < 0 and fishery.usual_catch != 0:
        return f"even the usual fishing is too great a risk to {weakest_named(fishery)}"
    if not safe:
        return f"no further catch is safe for {weakest_named(fishery)}"
    return f"{_catch_words(details, safe)} at a {risk} risk to {weakest_named(fishery)}"


def none_at_stake(details: AdviceDetails, fishery: MixedFishery, safe: float) -> str:
    """The answer where every river has counted its goal or has finished."""
    if all(river.finished for river in fishery.rivers) and not safe:
        return f"counting has finished, and {river_outcomes(fishery)}"
    more = _catch_words(details, safe)
    if short := [river.name for river in fishery.rivers if not river.goal_counted]:
        return f"counting has finished at {listed(short)}, and {more}"
    who = "every river" if len(fishery.rivers) > 1 else fishery.rivers[0].name
    return f"{who} has counted its goal, and {more}"


def river_outcomes(fishery: MixedFishery) -> str:
    """Of rivers that have all finished, without a capital or a full stop."""
    shown = most_at_risk_first(fishery.rivers)
    if short := [each for each in shown if (each.below or 0) >= 0.5]:
        sure = all(each.outcome == "below" for each in short)
        names = listed(each.river.name for each in short)
        return f"the goal was {'' if sure else 'probably '}missed at {names}"
    if unknown := [e.river.name for e in shown if e.below is None and not e.river.goal_counted]:
        return f"the escapement is not known at {listed(unknown)}"
    sure = all(each.river.goal_counted for each in shown)
    who = "every river" if len(shown) > 1 else shown[0].river.name
    return f"{who} {'' if sure else 'probably '}reached its goal"


def fish_less(details: AdviceDetails, risk: str) -> Iterator[Verdict]:
    """How far fishing must be cut where the usual catch is already too much."""
    fishery = details.fishery
    if not (fishery and fishery.weakest and details.offers_catch and fishery.usual_catch != 0):
        return
    if (cut := -(fishery.room or 0)) <= 0:
        return
    usual, name = fishery.usual_catch, fishery.weakest.name
    if usual is None:
        text = f"A {risk} risk takes a catch at least {fish(cut)} below the usual."
    elif cut < usual:
        text = (
            f"The usual fishing would take about {fish(usual)} more. A {risk} risk takes at least "
            f"{fish(cut)} fewer, and only fish that have yet to pass the fishery can help."
        )
    else:
        text = f"Even a closure is unlikely to bring its risk down to {risk}."
    yield Verdict("bad", f"{name} needs less fishing than usual.", text)
