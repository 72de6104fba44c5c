"""What the advice starts from: the run, the catch so far, and the spawners that would leave."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from estimates.analyses.advice import notes as say
from estimates.analyses.advice.details import MixedFishery
from estimates.analyses.advice.rivers import mixed_fishery, moved_by
from estimates.analyses.projection import (
    Season,
    Spawners,
    river_notes,
    rivers_of,
    season_warnings,
    weirs_with_goals,
)
from estimates.core.errors import CannotEstimateError
from estimates.core.projection.distribution import RunDistribution
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import observations, span
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs
from estimates.data.seasons import is_closed, run_on_record
from estimates.notes import Note


@dataclass(frozen=True)
class Outlook:
    run: RunDistribution | None
    """The total run. None if only the rivers can be projected."""
    spawners: Spawners | None
    """With no more fishing. None if they are not known."""
    as_of: date | None
    over: bool = False
    trusted: bool = True
    catch_unknown: bool = False
    """The spawners are the run less its catch, and no catch is on record."""
    notes: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    fishery: MixedFishery | None = None
    """None if no river has a goal."""


def fixed_outlook(inputs: Inputs, run: int) -> Outlook:
    """For a run that is supposed, and so is as open to fishing as the season allows."""
    year = inputs.season
    if run < (caught := harvest(inputs, inputs.sites, year).reported):
        raise CannotEstimateError(
            f"A run of {run:,} is less than the {caught:,.0f} already caught."
        )
    outlook = Outlook(
        run=RunDistribution.exactly(run),
        spawners=Spawners(RunDistribution.exactly(run - caught), "run"),
        as_of=inputs.as_of or _newest_date(inputs),
        over=is_closed(inputs, year),
        notes=[say.FIXED_RUN(run=run)],
    )
    if not weirs_with_goals(inputs):
        return outlook
    season = Season(inputs)
    more = 0.0
    if season.harvested is not None:
        more = run - (caught - season.harvested) - season.projection.run.median
    return _with_rivers(replace(outlook, notes=[say.FIXED_RUN_OF_RIVERS(run=run)]), season, more)


def projected_outlook(inputs: Inputs, issued: int | None = None) -> Outlook:
    season = Season(inputs)
    projection = season.projection
    if season.harvested is None and not weirs_with_goals(inputs):
        raise CannotEstimateError(
            f"Only the {season.what} can be projected, which is not the whole stock; "
            "enter past runs, or give the total run as a setting."
        )
    run, notes = projection.run, []
    if issued is not None:
        if issued < projection.floor:
            raise CannotEstimateError(
                f"A projection of {issued:,} is less than the {projection.floor:,.0f} already "
                "counted or caught."
            )
        notes.append(say.AS_ISSUED(model=run.median, issued=issued))
        run = run.moved_to(issued, projection.floor)
    outlook = _of_the_stock(season, run, notes)
    more = run.median - projection.run.median
    return _with_rivers(outlook, season, more) if weirs_with_goals(inputs) else outlook


def _with_rivers(outlook: Outlook, season: Season, more: float) -> Outlook:
    """`more` is the fish by which the run is taken to exceed its projection."""
    rivers = moved_by(season, rivers_of(season), more)
    said = river_notes([river for river in rivers if river.details.goal])
    fishery = mixed_fishery(season, rivers, season.projection.run.median + more)
    return replace(outlook, fishery=fishery, warnings=[*outlook.warnings, *said])


def _of_the_stock(season: Season, run: RunDistribution, notes: list[Note]) -> Outlook:
    inputs, projection = season.inputs, season.projection
    warnings = [] if is_closed(inputs, season.year) else list(season_warnings(season))
    if season.harvested is None:
        notes.append(say.RUN_UNKNOWN(what=season.what))
        over, trusted = projection.over, season.trusted
        return Outlook(None, None, season.as_of, over, trusted, notes=notes, warnings=warnings)
    spawners = season.spawners(run)
    outside = harvest(inputs, inputs.sites, season.year).reported - season.harvested
    if (total := run_on_record(inputs, season.year).total_run) is not None:
        run = RunDistribution.exactly(total)
    else:
        known = season.final is not None and not season.of_counts
        run = (RunDistribution.exactly(season.final or 0) if known else run).plus(outside)
        notes += [say.CAUGHT_OUTSIDE(fish=outside, what=season.what)] if outside else []
    by_run = spawners is None or spawners.source == "run"
    rivers_alone = bool(weirs_with_goals(inputs)) and not inputs.goal(season.year)
    explained = projection.over or rivers_alone  # the rivers' own notes say what they assume
    if not explained and season.of_spawners:
        notes.append(say.USUAL_FISHING(what=season.what))
    elif not explained and not by_run:
        notes += [say.BY_WEIR(), say.USUAL_FISHING(what="rest of the count")]
    return Outlook(
        run=run,
        spawners=spawners,
        as_of=season.as_of,
        over=projection.over,
        trusted=season.trusted,
        catch_unknown=season.catch_unknown and by_run,
        notes=notes,
        warnings=warnings,
    )


def fished_through(inputs: Inputs) -> date:
    """The last date whose fishing is behind us. Guidelines are for the days after it."""
    calendar, newest = inputs.calendar, _newest_date(inputs)
    if inputs.as_of:
        return inputs.now or inputs.as_of
    if newest is None:
        return calendar.date_of(inputs.season, 0) - timedelta(1)
    live = inputs.now and calendar.season_of(inputs.now) == inputs.season
    return max(newest, inputs.now - timedelta(1)) if inputs.now and live else newest


def _newest_date(inputs: Inputs) -> date | None:
    days = span(observations(inputs).every, inputs.season, LAST_DAY)
    return inputs.calendar.date_of(inputs.season, days[1]) if days else None
