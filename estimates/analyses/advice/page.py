"""The Advice page."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np

from estimates import wording
from estimates.analyses.advice.guidelines import EVERYONE
from estimates.analyses.advice.slider import outcome_chances, slider
from estimates.charts import Axis, Bars, Chart, Line
from estimates.core.harvest_advice import goal_chances, safe_harvest
from estimates.report import Figure, Report, Section, Shown, Table, Verdict
from estimates.results import Result
from estimates.wording import count, fish

Party = Mapping[str, Any]


def page(shown: Shown) -> Report:
    result, details = shown.result, shown.result.details
    sections = []
    if details["goal"]:
        text = "Move the slider to see what a further catch does to the spawners."
        leaves = _rule_leaves(result) if details["rule"] else None
        sections.append(Section("If more are caught", [slider(result, leaves)], text))
    if details["rule"]:
        sections.append(_rule_section(result))
        timed = [party for party in details["parties"] if party["weeks"]]
        sections += [_party_section(party, half=len(timed) > 1) for party in timed]
    warnings = [Verdict("warn", each["title"], each["text"]) for each in details["cautions"]]
    return Report(
        _headline(shown),
        _lede(result),
        list(_figures(result)),
        [*_rule_against_risk(result), *warnings],
        sections,
    )


def _estimate(result: Result, quantity: str) -> float:
    row = result.row(quantity)
    return (row.estimate if row else None) or 0


def _left(party: Party) -> float:
    return float(party["base"] + party["allowed"] - party["caught"])


def _rule_leaves(result: Result) -> float:
    return sum(max(0, _left(party)) for party in result.details["parties"])


def _headline(shown: Shown) -> str:
    result = shown.result
    goal, spawners = result.details["goal"], np.array(result.details["spawners"], float)
    if not goal:
        allowed = _estimate(result, "allowable_catch")
        extra = f"{fish(allowed)} fish" if allowed else "nothing"
        return f"The harvest rule allows {extra} beyond the base catch"
    median, safe = float(np.median(spawners)), _estimate(result, "safe_harvest")
    if result.details["over"]:
        chances = vars(goal_chances(np.array([median]), goal["lower"], goal["upper"]))
        where = max(chances, key=chances.__getitem__)
        return f"The season is over, with about {fish(median)} spawners: {where} the goal"
    if not np.ptp(spawners):
        run = f"With a run of {count(_estimate(result, 'total_run'))}"
        if median < goal["lower"]:
            return f"{run}, the goal is missed even with no more fishing"
        return f"{run}, {count(safe)} more fish can be caught before the goal is missed"
    week = (
        f"Week {shown.stock.week_of(result.as_of).label}" if result.as_of else "Before the season"
    )
    if not safe:
        below = outcome_chances(spawners, goal)["below"]
        return f"{week}: even with no more fishing, the chance of missing the goal is {below}"
    risk = f"{100 * result.settings['risk']:g}%"
    return f"{week}: {fish(safe)} more fish can be caught at a {risk} risk of missing the goal"


def _lede(result: Result) -> str:
    low, median, high = result.details["runs"]
    caught = _estimate(result, "reported_catch")
    by = f" by {wording.day(result.as_of)}" if result.as_of else ""
    catch = (
        f"{count(caught)} fish were reported caught{by}." if caught else "No catch is on record."
    )
    if low == high:
        return catch
    spread = wording.fish_range(low, high)
    return f"The total run is projected at {fish(median)} (80% range {spread}). {catch}"


def _figures(result: Result) -> Iterator[Figure]:
    details = result.details
    if goal := details["goal"]:
        spawners = np.array(details["spawners"], float)
        below = outcome_chances(spawners, goal)["below"]
        yield Figure("Chance of missing the goal", below, "if fishing stops now")
    if details["rule"]:
        row = result.row("allowable_catch")
        quantiles = row.quantiles if row else None
        spread = quantiles and f"80% range {wording.fish_range(quantiles['0.1'], quantiles['0.9'])}"
        allowed = _estimate(result, "allowable_catch")
        say = fish if quantiles else count
        yield Figure("Allowable catch", say(allowed), spread or "beyond the base catch")
        if not details["over"]:
            yield Figure("Left under the rule", say(_rule_leaves(result)), "base catch included")
    yield Figure("Caught so far", count(_estimate(result, "reported_catch")), "by all fisheries")


def _rule_against_risk(result: Result) -> Iterator[Verdict]:
    """The rule works from the middle of the projection, and so knows nothing of its spread."""
    goal, details, risk = result.details["goal"], result.details, result.settings["risk"]
    if not goal or not details["rule"] or details["over"]:
        return
    spawners, leaves = np.array(details["spawners"], float), _rule_leaves(result)
    if leaves >= safe_harvest(spawners, goal["lower"], risk) + 1:
        below = outcome_chances(spawners - leaves, goal)["below"]
        yield Verdict(
            "warn",
            "The rule allows more than your risk does",
            f"If all {fish(leaves)} that it leaves are caught, the chance of missing the goal "
            f"is {below}.",
        )


def _party_name(party: Party) -> str:
    return "All fisheries" if party["name"] == EVERYONE else str(party["name"])


def _rule_section(result: Result) -> Section:
    rule, parties = result.details["rule"], result.details["parties"]
    base = sum(party["base"] for party in parties)
    say = fish if np.ptp(result.details["runs"]) else count
    run, allowed = _estimate(result, "total_run"), _estimate(result, "allowable_catch")
    text = (
        f"A run of {say(run)}, less a target escapement of {count(rule['target_escapement'])}"
        + (f" and a base catch of {count(base)}" if base else "")
        + (f", leaves an allowable catch of {say(allowed)}." if allowed else ", leaves no more.")
    )
    rows = [
        [
            _party_name(party),
            count(party["base"]),
            wording.percent(party["share"]),
            say(party["allowed"]),
            count(party["caught"]),
            say(_left(party)) if _left(party) >= 0 else f"{say(-_left(party))} over",
        ]
        for party in parties
    ]
    header = ["Party", "Base catch", "Share", "Allowable catch", "Caught", "Left"]
    return Section("Under the harvest rule", [Table(header, rows)], text)


def _party_section(party: Party, half: bool) -> Section:
    weeks, name = party["weeks"], _party_name(party)
    labels = [week["label"] for week in weeks]
    caught = [week["caught"] for week in weeks]
    to_take = [None if w["directed"] is None else w["directed"] + w["base"] for w in weeks]
    pace = [round((party["base"] + party["allowed"]) * week["usual_share"]) for week in weeks]
    chart = Chart(
        f"{name}: catch and guideline by week",
        [
            Bars(labels, caught, "Caught", "accent"),
            Bars(labels, to_take, "Guideline", hollow=True, base=[n or 0 for n in caught]),
            Line(labels, pace, "Its allowance at the usual pace", "past", dashed=True),
        ],
        x=Axis("Statistical week", "category"),
        y=Axis("Fish"),
        height=170,
    )
    rows = [
        [
            week["label"],
            f"{(end := date.fromisoformat(week['end'])).day} {end:%b}",
            count(week["caught"]),
            fish(take),
            fish(week["directed"]),
        ]
        for week, take in zip(weeks, to_take, strict=True)
    ]
    columns = 5 if party["base"] else 4
    header = ["Week", "Ends", "Caught", "Guideline", "Of it, above base"]
    note = "The guideline of a week under way is for its remaining days."
    table = Table(header[:columns], [row[:columns] for row in rows], text_columns=2, note=note)
    text = f"What is left, spread by the timing of {party['timing']}."
    return Section(f"{name}, week by week", [chart, table], text, half)
