"""The advice in a sentence, for its page and the bulletin."""

from typing import Literal

from estimates.analyses.advice.details import AdviceDetails, MixedFishery
from estimates.data.stock import Goal
from estimates.pages.advice import rivers
from estimates.pages.goal_chances import chance_words, is_exact, likeliest
from estimates.report import Verdict
from estimates.results import Result
from estimates.wording import count, fish

Advice = Result[AdviceDetails]


def estimate_of(advice: Advice, quantity: str) -> float:
    row = advice.row(quantity)
    return (row.estimate if row else None) or 0


def risk_of(advice: Advice) -> str:
    return f"{100 * advice.settings['risk']:g}%"


def limited_by(advice: Advice) -> Literal["rule", "risk"]:
    """Whichever of the harvest rule and the accepted risk allows less."""
    details = advice.details
    if not details.rule or not (details.goal or details.fishery):
        return "rule" if details.rule else "risk"
    left, safe = estimate_of(advice, "remaining_catch"), estimate_of(advice, "safe_harvest")
    if not (fishery := details.fishery) or not has_safe_catch(advice):
        return "rule" if left < safe else "risk"
    river_room = safe if fishery.room is None and not details.goal else fishery.room
    fits_rivers = river_room is None or rivers.beyond_usual(fishery, left) < river_room
    fits_stock = details.stock_room is None or left < details.stock_room
    return "rule" if fits_rivers and fits_stock else "risk"


def has_safe_catch(advice: Advice) -> bool:
    row = advice.row("safe_harvest")
    return row is not None and row.estimate is not None


def river_limits(advice: Advice) -> bool:
    """Whether it is a river, and not the whole stock's goal, that sets the safe catch."""
    fishery = advice.details.fishery
    if not fishery or fishery.room is None:
        return False
    return max(fishery.room, 0) <= estimate_of(advice, "safe_harvest")


def answer(advice: Advice) -> str:
    """For a season that is not over, without a capital or a full stop."""
    details = advice.details
    goal, spawners = details.goal, details.spawners
    if not details.trusted:
        return "no safe catch can be given, as this stock's ranges have missed too often"
    if details.fishery and (words := _by_rivers(advice, details.fishery)):
        return words
    if spawners is None:
        return "no safe catch can be given, as the spawners are not known"
    exact, safe = is_exact(spawners), estimate_of(advice, "safe_harvest")
    if goal is None or limited_by(advice) == "rule":
        left, words = estimate_of(advice, "remaining_catch"), _by_rule(advice, exact)
        if goal is None or exact:
            return words
        return f"{words}, and the chance of missing the goal is then {_missed(advice, goal, left)}"
    if exact and spawners[0] < goal.lower:
        return "the goal is missed even with no more fishing"
    if details.out_of_reach >= goal.lower:
        return f"the goal is past the weir, and {fish(safe)} more fish can be caught"
    if exact:
        return f"{count(safe)} more fish can be caught before the goal is missed"
    if not safe:
        missed = _missed(advice, goal, 0)
        return f"even with no more fishing, the chance of missing the goal is {missed}"
    further = "fish in all" if details.catch_unknown else "more fish"
    return f"{fish(safe)} {further} can be caught at a {risk_of(advice)} risk of missing the goal"


def _by_rule(advice: Advice, exact: bool) -> str:
    left = estimate_of(advice, "remaining_catch")
    figure = (count if exact else fish)(left) if round(left) else "no more"
    return f"the harvest rule leaves {figure} fish to catch"


def _by_rivers(advice: Advice, fishery: MixedFishery) -> str:
    """Empty where the whole stock's goal has the last word."""
    details, safe = advice.details, estimate_of(advice, "safe_harvest")
    if details.goal and not fishery.blocked and not river_limits(advice):
        return ""
    if details.goal and details.spawners is None:
        return ""
    if not has_safe_catch(advice):
        return f"no safe catch can be given, as {rivers.why_blocked(fishery)}"
    if limited_by(advice) == "rule":
        words = _by_rule(advice, advice.settings["run"] is not None)
        further = rivers.beyond_usual(fishery, estimate_of(advice, "remaining_catch"))
        if not (missed := rivers.chance_of_missing(fishery, further)):
            return words
        return f"{words}, at a risk of {missed} to {rivers.weakest_named(fishery)}"
    if fishery.weakest:
        return rivers.limited_by_river(details, fishery, safe, risk_of(advice))
    return rivers.none_at_stake(details, fishery, safe)


def outcome(advice: Advice) -> str:
    """For a season that is over."""
    details = advice.details
    goal, spawners = details.goal, details.spawners
    ended = f"The season is {'closed' if details.closed else 'over'}"
    if details.fishery and not (goal and spawners):
        return f"{ended}: {rivers.river_outcomes(details.fishery)}"
    if spawners is None:
        return f"{ended}; with no catch on record, the spawners are not known"
    middle = (spawners[len(spawners) // 2 - 1] + spawners[len(spawners) // 2]) / 2
    about = count(middle) if is_exact(spawners) else f"about {fish(middle)}"
    if goal is None:
        return f"{ended}, with {about} spawners"
    words = f"{ended}, with {about} spawners: {likeliest(spawners, goal)} the goal"
    return f"{words}; {rivers.river_outcomes(details.fishery)}" if details.fishery else words


def rule_against_risk(advice: Advice) -> list[Verdict]:
    """The rule works from the middle of the projection, and so knows nothing of its spread."""
    details, left = advice.details, estimate_of(advice, "remaining_catch")
    goal, fishery = details.goal, details.fishery
    if not (details.rule and details.offers_catch and has_safe_catch(advice)):
        return []
    further = rivers.beyond_usual(fishery, left) if fishery else left
    if fishery and fishery.weakest and further >= max(fishery.room or 0, 0) + 1:
        chance = f"goal at {fishery.weakest.name} is {rivers.chance_of_missing(fishery, further)}"
    elif goal and left >= (details.stock_room or 0) + 1 and details.out_of_reach < goal.lower:
        chance = f"goal is {_missed(advice, goal, left)}"
    else:
        return []
    text = f"If all {fish(left)} that it leaves are caught, the chance of missing the {chance}."
    return [Verdict("warn", "The rule allows more than the accepted risk does.", text)]


def spawners_after(details: AdviceDetails, catch: float) -> list[float]:
    return [max(each - catch, details.out_of_reach) for each in details.spawners or ()]


def _missed(advice: Advice, goal: Goal, catch: float) -> str:
    return chance_words(spawners_after(advice.details, catch), goal)["below"]
