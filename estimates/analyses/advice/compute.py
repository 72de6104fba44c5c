"""The chance of meeting the goal, the catch that keeps it, and the catch that the rule allows."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

import numpy as np

from estimates.analyses.advice import notes as say
from estimates.analyses.advice.details import AdviceDetails, MixedFishery, Party
from estimates.analyses.advice.guidelines import parties, sites_of_no_party
from estimates.analyses.advice.outlook import (
    Outlook,
    fixed_outlook,
    projected_outlook,
)
from estimates.analyses.advice.rivers import fishery_notes, river_rows, with_weakest
from estimates.analyses.advice.settings import AdviceSettings
from estimates.analyses.projection import quantiles_of, unused_goal_notes, weirs_with_goals
from estimates.core.errors import CannotEstimateError
from estimates.core.harvest_advice import (
    GoalChances,
    allowable_catch,
    goal_chances,
    outcome_at_risk,
    remaining_catch,
    safe_harvest,
)
from estimates.core.projection.distribution import RunDistribution
from estimates.data.daily import observations
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs
from estimates.data.seasons import is_closed
from estimates.data.stock import Goal, HarvestRule
from estimates.data.weeks import week_key
from estimates.data.whose_fish import whose_fish
from estimates.notes import Note
from estimates.results import By, Findings, Row


def compute(inputs: Inputs, settings: AdviceSettings) -> Findings:
    year, level = inputs.season, settings.level
    goal, rule = inputs.goal(year), inputs.stock.harvest_rule
    if not goal and not rule and not weirs_with_goals(inputs):
        lack = f"Advice needs an escapement goal in force in {year}, or a harvest rule."
        raise CannotEstimateError(" ".join([lack, *map(str, unused_goal_notes(inputs))]))
    if settings.run is None:
        outlook = projected_outlook(inputs, settings.issued)
    elif settings.issued is None:
        outlook = fixed_outlook(inputs, settings.run)
    else:
        raise CannotEstimateError("Give either a total run or a projection as issued, not both.")
    spawners = outlook.spawners
    findings = Findings(notes=list(outlook.notes), as_of=outlook.as_of)
    findings.rows += [
        _row("total_run", outlook.run, level),
        Row("reported_catch", harvest(inputs, inputs.sites, year).reported),
        _row(
            "spawners", spawners.after(settings.harvest).distribution if spawners else None, level
        ),
    ]
    fishery = outlook.fishery and with_weakest(outlook.fishery, settings.risk)
    stock_room = _stock_room(outlook, goal, settings.risk)
    findings.rows += _goal_rows(outlook, goal, settings) if goal else []
    if goal or fishery:
        findings.rows.append(Row("safe_harvest", _safe(outlook, goal, fishery, settings.risk)))
    else:
        findings.notes.append(say.NO_GOAL(year=year))
    if fishery:
        findings.rows += river_rows(fishery, settings.harvest, settings.risk, level)
        findings.notes += fishery_notes(fishery)
    shared: list[Party] = []
    if rule and outlook.run:
        shared = _apply_rule(findings, inputs, outlook, outlook.run, rule, settings)
    elif not rule:
        findings.notes.append(say.NO_RULE())
    findings.notes += [
        *_warnings(inputs, outlook, goal),
        *unused_goal_notes(inputs),
        *outlook.warnings,
    ]
    findings.notes += whose_fish(inputs)
    findings.details = AdviceDetails(
        spawners=spawners.outcomes().astype(int).tolist() if spawners else None,
        counted_spawners=bool(spawners and spawners.source != "run"),
        out_of_reach=spawners.out_of_reach if spawners else 0,
        stands_at=inputs.now if inputs.as_of else outlook.as_of,
        over=outlook.over,
        closed=is_closed(inputs, year),
        trusted=outlook.trusted,
        catch_unknown=outlook.catch_unknown,
        goal=goal,
        rule=rule if outlook.run else None,
        parties=shared,
        fishery=fishery,
        stock_room=stock_room,
    )
    return findings


def _row(quantity: str, fish: RunDistribution | None, level: float, by: By | None = None) -> Row:
    if fish is None or fish.is_exact:
        return Row(quantity, fish.median if fish else None, by or {})
    lower, upper = fish.quantiles([0.5 - level / 2, 0.5 + level / 2]).tolist()
    return Row(quantity, fish.median, by or {}, None, lower, upper, level, quantiles_of(fish))


def _goal_rows(outlook: Outlook, goal: Goal, settings: AdviceSettings) -> list[Row]:
    spawners = outlook.spawners
    chances = dict.fromkeys(each.name for each in fields(GoalChances))
    if spawners and outlook.trusted:
        left = spawners.after(settings.harvest).outcomes()
        chances = asdict(goal_chances(left, goal.lower, goal.upper))
    return [Row("goal_probability", p, {"outcome": name}) for name, p in chances.items()]


def _stock_room(outlook: Outlook, goal: Goal | None, risk: float) -> float | None:
    if not (goal and (spawners := outlook.spawners)):
        return None
    return safe_harvest(spawners.outcomes(), goal.lower, risk, spawners.out_of_reach)


def _safe(
    outlook: Outlook, goal: Goal | None, fishery: MixedFishery | None, risk: float
) -> float | None:
    """The least that any goal allows. With none at stake, the fish that are still to come."""
    spawners = outlook.spawners
    if outlook.over:
        return 0.0
    if not outlook.trusted or (goal and not spawners) or (fishery and fishery.blocked):
        return None
    limits = [max(0.0, fishery.room)] if fishery and fishery.room is not None else []
    if (room := _stock_room(outlook, goal, risk)) is not None:
        limits.append(room)
    if fishery and not limits:
        unknown = any(not river.finished and not river.has_chances for river in fishery.rivers)
        return None if unknown else outcome_at_risk(np.array(fishery.to_come, float), risk)
    return min(limits)


def _apply_rule(
    findings: Findings,
    inputs: Inputs,
    outlook: Outlook,
    run: RunDistribution,
    rule: HarvestRule,
    settings: AdviceSettings,
) -> list[Party]:
    level, base = settings.level, rule.total_base_catch
    caught = harvest(inputs, inputs.sites, inputs.season).reported
    allowed = RunDistribution(allowable_catch(run.runs, rule.target_escapement, base))
    remaining = RunDistribution(remaining_catch(allowed.runs + base, caught))
    offered = outlook.trusted and not outlook.over
    shared = parties(
        inputs, rule, allowed.median, remaining.median if offered else None, settings.travel_days
    )
    findings.rows += [
        _row("allowable_catch", allowed, level),
        _row("remaining_catch", remaining, level)
        if offered
        else Row("remaining_catch", 0 if outlook.over else None),
    ]
    for party in shared if rule.shares else ():
        by = {"party": party.name}
        own = RunDistribution(party.share * allowed.runs)
        findings.rows.append(_row("allowable_catch", own, level, by))
        findings.rows.append(Row("reported_catch", party.caught, by))
    findings.rows += _guideline_rows(shared)
    if offered:
        findings.notes += _guideline_notes(shared, remaining.median)
    return shared


def _guideline_rows(shared: Sequence[Party]) -> Iterator[Row]:
    for party in shared:
        for week in party.weeks:
            by: By = {"party": party.name, "week": week_key(week.label)}
            if week.caught is not None:
                yield Row("reported_catch", week.caught, by)
            if week.directed is not None:
                yield Row("guideline", week.directed, by)
                yield Row("base_catch", week.base, by)


def _guideline_notes(shared: Sequence[Party], remaining: float) -> Iterator[Note]:
    if not any(party.weeks for party in shared):
        yield say.NO_TIMING()
    elif untimed := [party.name for party in shared if not party.weeks]:
        yield say.PARTIES_UNTIMED(names=untimed)
    if ended := [p.name for p in shared if p.weeks and p.weeks[-1].directed is None]:
        yield say.PARTIES_FINISHED(names=ended)
    if (deducted := sum(max(party.balance, 0) for party in shared) - remaining) >= 1:
        yield say.OVERAGE(fish=deducted)


def _warnings(inputs: Inputs, outlook: Outlook, goal: Goal | None) -> Iterator[Note]:
    year, rule = inputs.season, inputs.stock.harvest_rule
    catch, listed = harvest(inputs, inputs.sites, year), inputs.sites_with("fishery")
    if is_closed(inputs, year):
        return
    if catch.unknown:
        names = list(dict.fromkeys(record.site.name for record in catch.unknown))
        yield say.CATCH_PARTLY_UNKNOWN(records=len(catch.unknown), sites=names)
    if outlook.catch_unknown and not listed:
        yield say.NO_CATCH()
    reporting = {record.site for record in catch.records}
    silent = [site.name for site in listed if site not in reporting]
    if silent and year in observations(inputs).years:
        yield say.FISHERIES_SILENT(sites=silent)
    stray = harvest(inputs, sites_of_no_party(inputs, rule) if rule else (), year)
    if stray.reported:
        names = list(dict.fromkeys(record.site.name for record in stray.records if record.count))
        yield say.CATCH_OF_NO_PARTY(fish=stray.reported, sites=names)
    spawners = outlook.spawners
    if goal and spawners and not outlook.over and spawners.out_of_reach > goal.lower:
        left = spawners.distribution.median - spawners.out_of_reach
        yield say.GOAL_COUNTED(passed=spawners.out_of_reach, left=left)
