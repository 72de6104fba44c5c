"""The fish that weirs counted, in strata, adding up to the figures of the Weir page."""

from collections.abc import Sequence
from dataclasses import replace

from estimates.analyses.composition.notes import (
    CAUGHT_ABOVE_WEIR,
    DAYS_FILLED,
    PART_OF_THE_SPAWNERS,
    SCALED_TO_SEASON_FIGURE,
    STILL_COUNTING,
    UNSAMPLED_WEIRS,
)
from estimates.analyses.composition.population import Population, Stratum, by_week, combine
from estimates.analyses.composition.settings import CompositionSettings
from estimates.data.amounts import NO_FISH, Amount
from estimates.data.counting import weirs_by_role
from estimates.data.escapement import WeirSeason, combined_escapement, spawner_weirs, weir_season
from estimates.data.inputs import Inputs
from estimates.data.stock import Stock
from estimates.data.tag_study import Fish, at_site


def weir_escapement(
    inputs: Inputs, year: int, fish: Sequence[Fish], settings: CompositionSettings
) -> Population | None:
    """None where the weirs give no escapement."""
    whole_stock = spawner_weirs(inputs)
    sites = [s for s in whole_stock or weirs_by_role(inputs) if "downstream" not in s.roles]
    weirs = [weir for site in sites if (weir := weir_season(inputs, site, year))]
    escapement = combined_escapement(inputs, weirs, year, settings.level) if weirs else NO_FISH
    if escapement.fish is None or escapement.fish <= 0:
        return None
    sampled, unsampled = [], NO_FISH
    for weir in weirs:
        own = at_site(fish, weir.site.slug)
        if own and weir.escapement.fish and (found := passed(inputs.stock, weir, own, settings)):
            if caught := weir.upstream.fish:
                found = found.plus(
                    -caught, _variance(weir.upstream), CAUGHT_ABOVE_WEIR(fish=caught)
                )
            sampled.append(found)
        else:
            unsampled += weir.escapement
    if sampled:
        found = _with_the_rest(combine(sampled), unsampled, escapement)
    else:
        found = Population.single(
            Stratum("All weirs", fish), escapement.fish, _variance(escapement)
        )
    notes = found.notes if whole_stock else [*found.notes, PART_OF_THE_SPAWNERS()]
    return replace(found, notes=notes, so_far=any(weir.season.in_progress for weir in weirs))


def passed(
    stock: Stock, weir: WeirSeason, fish: Sequence[Fish], settings: CompositionSettings
) -> Population | None:
    """One weir's total, by week where counts and samples have dates. None if it has no total."""
    name, season, total = weir.site.name, weir.season, weir.total.fish
    if not total:
        return None
    if season.dates and season.total and all(one.day for one in fish):
        found = by_week(
            stock, name, season.dates, season.fish, season.variance_of, fish, settings.least_sampled
        )
        if weir.total != weir.passage:
            return found.scaled_to(total, SCALED_TO_SEASON_FIGURE(site=name))
    else:
        found = Population.single(Stratum(name, fish), total, _variance(weir.total))
    notes = [STILL_COUNTING(site=name)] if season.in_progress else []
    if weir.total == weir.passage and (filled := round(season.total - season.counted)):
        notes.append(DAYS_FILLED(fish=filled, site=name))
    return replace(found, notes=notes, so_far=season.in_progress)


def _with_the_rest(found: Population, unsampled: Amount, escapement: Amount) -> Population:
    """Plus the weirs without samples, and less the harvest that is above no one weir."""
    if unsampled.fish:
        found = found.plus(unsampled.fish, _variance(unsampled), UNSAMPLED_WEIRS())
    if caught := round(found.total - (escapement.fish or 0)):
        variance = max(_variance(escapement) - found.variance, 0)
        found = found.plus(-caught, variance, CAUGHT_ABOVE_WEIR(fish=caught))
    return found


def _variance(amount: Amount) -> float:
    return (amount.se or 0) ** 2
