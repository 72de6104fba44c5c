"""The weekly bulletin's goal status and advice, in the Advice page's own terms."""

from collections.abc import Iterator

from estimates.data.stock import Goal
from estimates.pages.advice import rivers
from estimates.pages.advice.answer import (
    Advice,
    answer,
    estimate_of,
    limited_by,
    risk_of,
    rule_against_risk,
)
from estimates.pages.goal_chances import chance_words, chances_of, is_exact
from estimates.pages.rivers import ShownRiver, most_at_risk_first
from estimates.report import Block, Figure, Mood, Paragraph, Section, Table, Verdict
from estimates.wording import count, fish, fish_range, listed
from publishing.models import Catches
from publishing.proposal import Proposal

# By the chance of falling short: the largest that each wording covers, for a run and for a river.
STANDINGS: list[tuple[float, Mood, str, str]] = [
    (0.1, "good", "is very likely large enough for", "is very likely to reach"),
    (0.25, "good", "is likely large enough for", "is likely to reach"),
    (0.5, "warn", "may fall short of", "may fall short of"),
    (0.9, "bad", "is likely to fall short of", "is likely to fall short of"),
    (1, "bad", "is very likely to fall short of", "is very likely to fall short of"),
]


def goal_status(proposal: Proposal) -> Iterator[Verdict]:
    if proposal.goal:
        yield from _stock_status(proposal, proposal.goal)
    if proposal.river_goals:
        yield from _river_status(proposal)
    elif not proposal.goal:
        yield Verdict("plain", f"No escapement goal is in force in {proposal.year}.")


def _river_status(proposal: Proposal) -> Iterator[Verdict]:
    """Of the river most at risk, and of any whose chances are not given."""
    shown = [each for each in most_at_risk_first(proposal.rivers) if each.below is not None]
    told = {each.river.site for each in shown}
    untold = [river for river in proposal.river_goals if river.site not in told]
    if shown:
        yield _river_standing(shown[0], of_several=len(shown) > 1 and not untold)
    if untold:
        goals = listed((f"{river.name}, {river.goal}" for river in untold), most=len(untold))
        cause = "" if proposal.choices.catches else ", as the catch is not published"
        yield Verdict("plain", f"No status is given for these goals{cause}.", f"{goals}.")


def _river_standing(shown: ShownRiver, of_several: bool) -> Verdict:
    river = shown.river
    name = f"The river most at risk, {river.name}," if of_several else river.name
    if river.finished:
        mood: Mood = "bad" if (shown.below or 0) >= 0.5 else "good"
        text = f"Its escapement is {shown.figure}, against a goal of {river.goal}."
        return Verdict(mood, f"{name} ended {shown.outcome} its goal.", text)
    mood, _, words = _words_for(shown.below or 0)
    spread = f" (80% range {shown.range})" if shown.range else ""
    text = f"With the usual fishing it comes to {shown.figure}{spread}. The goal is {river.goal}."
    return Verdict(mood, f"{name} {words} its goal.", text)


def _words_for(short: float) -> tuple[Mood, str, str]:
    return next((mood, run, river) for most, mood, run, river in STANDINGS if short <= most)


def _stock_status(proposal: Proposal, goal: Goal) -> Iterator[Verdict]:
    advice = proposal.advice
    if advice and advice.details.spawners and advice.details.trusted:
        yield _standing(advice, advice.details.spawners, goal)
    else:
        cause = "the spawners cannot be told from what is projected"
        if not proposal.choices.catches:
            cause = "the catch is not published"
        elif advice and not advice.details.trusted:
            cause = "this stock's ranges have missed too often"
        title = f"The escapement goal is {goal}."
        yield Verdict("plain", title, f"No status is given, as {cause}.")


def figures(proposal: Proposal) -> Iterator[Figure]:
    details = proposal.advice.details if proposal.advice else None
    if details and details.goal and details.trusted and not is_exact(details.spawners or [0]):
        below = chance_words(details.spawners, details.goal)["below"].capitalize()
        note = "" if details.over else "With no more fishing"
        yield Figure("Chance of missing the goal", below, note)


def sections(proposal: Proposal) -> Iterator[Section]:
    advice = proposal.advice
    if not advice or advice.details.over:
        return
    words, offered = answer(advice), advice.details.offers_catch
    sentences = [f"{words[0].upper()}{words[1:]}.", *(_terms(advice) if offered else ())]
    blocks: list[Block] = [Paragraph(" ".join(sentences))]
    if offered and proposal.choices.catches >= Catches.BY_PARTY and advice.details.parties:
        blocks.append(_parties(advice))
    blocks += rivers.fish_less(advice.details, risk_of(advice))
    yield Section("Advice", [*blocks, *rule_against_risk(advice)])


def inferable(proposal: Proposal) -> str:
    """For the manager: how a reader could work out one party's catch from the totals."""
    if not proposal.advice or proposal.choices.catches >= Catches.BY_PARTY:
        return ""
    parties = proposal.advice.details.parties
    fishing = [party for party in parties if party.caught]
    if len(parties) > 1 and len(fishing) == 1:
        return f"Only {fishing[0].name} has caught any, so the total is its catch."
    return ""


def _standing(advice: Advice, spawners: list[int], goal: Goal) -> Verdict:
    details, row = advice.details, advice.row("spawners")
    short, middle = chances_of(spawners, goal).below, estimate_of(advice, "spawners")
    caught = estimate_of(advice, "reported_catch")
    basis = f"After the {count(caught)} reported caught" if caught else "With no catch taken off"
    if details.counted_spawners:
        basis = "By the figure on record" if details.closed else "Going by the weir's count"
    if not (row and row.quantiles):
        title = f"The escapement is {'short of' if short else 'enough for'} the goal."
        text = f"{basis}, {count(middle)} are left to spawn, against a goal of {goal}."
        return Verdict("bad" if short else "good", title, text)
    mood, words, _ = _words_for(short)
    chances = chance_words(spawners, goal)
    outcomes = f"{chances['below']} below it, {chances['within']} within it"
    outcomes += f" and {chances['above']} above it" if goal.upper else ""
    ahead = "" if details.over or details.counted_spawners else " and no more fishing"
    spread = fish_range(row.quantiles["0.1"], row.quantiles["0.9"])
    return Verdict(
        mood,
        f"The run {words} the escapement goal.",
        f"{basis}{ahead}, it leaves {fish(middle)} to spawn (80% range {spread}). "
        f"The goal is {goal}; the chances are {outcomes}.",
    )


def _terms(advice: Advice) -> Iterator[str]:
    if rule := advice.details.rule:
        base = rule.total_base_catch
        beyond = f" and a base catch of {count(base)}" if base else ""
        yield (
            f"The season's allowable catch is {fish(estimate_of(advice, 'allowable_catch'))}, "
            f"beyond a target escapement of {count(rule.target_escapement)}{beyond}."
        )
    if limited_by(advice) == "rule" and (safe := estimate_of(advice, "safe_harvest")):
        goals, allow = ("goals", "allow") if advice.details.fishery else ("goal", "allows")
        further = f"a further {fish(safe)}"
        further += " beyond the usual catch" if rivers.is_beyond_usual(advice.details) else ""
        yield f"The {goals} alone, at a {risk_of(advice)} risk, {allow} {further}."
    if advice.as_of and not estimate_of(advice, "reported_catch"):
        yield "No catch is on record this season: any that has been taken must come off this."


def _parties(advice: Advice) -> Table:
    parties = advice.details.parties
    ahead = [[week for week in party.weeks if week.guideline is not None] for party in parties]
    coming = sorted({(week.start, week.label) for weeks in ahead for week in weeks})[:3]
    lines = []
    for party, weeks in zip(parties, ahead, strict=True):
        left, guidelines = party.balance, {week.label: week.guideline for week in weeks}
        lines.append(
            [
                party.label,
                count(party.base),
                fish(party.allowed),
                count(party.caught),
                fish(left) if left >= 0 else f"{fish(-left)} over",
                *(fish(guidelines.get(label)) for _, label in coming),
            ]
        )
    header = ["Party", "Base catch", "Allowable catch", "Caught", "Left"]
    header += [f"Guideline, week {label}" for _, label in coming]
    remaining = estimate_of(advice, "remaining_catch")
    short = sum(max(party.balance, 0) for party in parties) - remaining >= 1
    note = f"Catch beyond a share comes out of the others', so {fish(remaining)} are left in all."
    return Table(header, lines, note=note if short else "")
