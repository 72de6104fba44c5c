"""What a further catch does to each river's goal, and which river allows the least."""

from collections.abc import Iterator
from dataclasses import asdict, fields, replace

import numpy as np

from estimates.analyses.advice import notes as say
from estimates.analyses.advice.details import MixedFishery
from estimates.analyses.advice.usual_catch import usual_catch
from estimates.analyses.projection import OUTCOMES, River, RiverDetails, Season
from estimates.core.harvest_advice import GoalChances, goal_chances
from estimates.core.mixed_fishery import safe_mixed_harvest
from estimates.data.escapement import share_of_spawners
from estimates.notes import Note
from estimates.results import Row


def moved_by(season: Season, rivers: list[River], fish: float) -> list[River]:
    """For a run of so many more fish, all still to come, and fished at the usual rate."""
    projection = season.projection
    to_come = max(projection.run.median - projection.floor, sum(r.to_come for r in rivers), 1)
    return [river.scaled(max(1 + fish / to_come, 0)) for river in rivers] if fish else rivers


def mixed_fishery(season: Season, rivers: list[River], run: float) -> MixedFishery:
    """Where the weirs count only part of the stock, the rest bears its part of a catch."""
    known = [river for river in rivers if river.escapement]
    slugs = {river.details.site for river in known}
    share = share_of_spawners(season.inputs, [s for s in season.inputs.sites if s.slug in slugs])
    to_come = np.zeros(OUTCOMES)
    for each in (river.details for river in known if not river.details.finished):
        to_come += np.maximum(np.array(each.spawners) - each.out_of_reach, 0)
    return MixedFishery(
        rivers=[river.details for river in rivers if river.details.goal],
        to_come=np.rint(to_come / share).astype(int).tolist(),
        usual_catch=usual_catch(season, known, run),
    )


def with_weakest(fishery: MixedFishery, risk: float) -> MixedFishery:
    """A river whose risk cannot be told is the weakest, since no catch is known to be safe."""
    at_stake = [river for river in fishery.rivers if river.at_stake]
    if unknown := [river for river in at_stake if not river.has_chances]:
        return replace(fishery, weakest=unknown[0])
    if not at_stake:
        return fishery
    room = {river.site: _room(fishery, river, risk) for river in at_stake}

    def order(river: RiverDetails) -> tuple[float, float, float]:
        return max(room[river.site], 0), -_chances(fishery, river, 0)["below"], room[river.site]

    weakest = min(at_stake, key=order)
    return replace(fishery, weakest=weakest, room=room[weakest.site])


def river_rows(fishery: MixedFishery, catch: float, risk: float, level: float) -> Iterator[Row]:
    for river in fishery.rivers:
        by = {"site": river.site}
        yield _escapement_row(fishery, river, catch, level)
        unknown = dict.fromkeys(each.name for each in fields(GoalChances))
        chances = _chances(fishery, river, catch) if river.has_chances else unknown
        yield from (Row("goal_probability", p, by | {"outcome": o}) for o, p in chances.items())
        if river.at_stake:
            safe = max(0.0, _room(fishery, river, risk)) if river.has_chances else None
            yield Row("safe_harvest", safe, by)


def fishery_notes(fishery: MixedFishery) -> Iterator[Note]:
    if all(river.finished for river in fishery.rivers):
        return
    if fishery.usual_catch == 0:
        yield say.IN_PROPORTION()
    elif fishery.usual_catch is None:
        yield from (say.IN_PROPORTION(), say.BEYOND_USUAL())
    else:
        yield from (say.IN_PROPORTION(), say.BEYOND_USUAL_CATCH(fish=fishery.usual_catch))
    for river in fishery.rivers:
        if river.finished and river.spawners and not river.goal_counted:
            yield say.RIVER_FINISHED(name=river.name)


def _room(fishery: MixedFishery, river: RiverDetails, risk: float) -> float:
    spawners, to_come = np.array(river.spawners, float), np.array(fishery.to_come, float)
    lower = river.goal.lower if river.goal else 0
    return safe_mixed_harvest(spawners, river.out_of_reach, to_come, lower, risk)


def _chances(fishery: MixedFishery, river: RiverDetails, catch: float) -> dict[str, float]:
    lower, upper = (river.goal.lower, river.goal.upper) if river.goal else (0, None)
    return asdict(goal_chances(fishery.after(river, catch), lower, upper))


def _escapement_row(fishery: MixedFishery, river: RiverDetails, catch: float, level: float) -> Row:
    by = {"site": river.site}
    if not (quantiles := fishery.quantiles_after(river, catch)):
        return Row("escapement", None, by)
    levels = [0.5 - level / 2, 0.5 + level / 2]
    lower, upper = (
        quantiles.get(str(round(each, 6)), fishery.quantile_after(river, catch, each))
        for each in levels
    )
    return Row("escapement", quantiles["0.5"], by, None, lower, upper, level, quantiles)
