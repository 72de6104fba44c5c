"""Each river's escapement this season, for every page that sets it against the river's goal."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from estimates.analyses.projection import notes
from estimates.analyses.projection.counts import Counts
from estimates.analyses.projection.details import PastError, RiverDetails
from estimates.analyses.projection.final_count import filled_tally
from estimates.analyses.projection.methods import quantiles_of
from estimates.analyses.projection.river_model import RiverModel
from estimates.analyses.projection.season import Season
from estimates.analyses.projection.signal_details import COMPARABLE_SEASONS
from estimates.analyses.projection.spawners import outcomes_of
from estimates.analyses.projection.warnings import SILENT_DAYS
from estimates.core.projection.days import WHOLE_SEASON, Series
from estimates.core.projection.distribution import RunDistribution
from estimates.data.counting import counting_weirs, lacks_shares
from estimates.data.daily import REGULAR_SEASONS, observations
from estimates.data.floor import Tally, counted_at
from estimates.data.harvest import fisheries, fisheries_above, harvest, is_above_weir
from estimates.data.inputs import Inputs
from estimates.data.passage import season_figure
from estimates.data.seasons import weir_has_finished
from estimates.data.stock import Site
from estimates.notes import Note


@dataclass(frozen=True)
class River:
    escapement: RunDistribution | None
    """With the usual fishing from now on. None if it is not known."""
    details: RiverDetails
    notes: list[Note] = field(default_factory=list)

    @property
    def to_come(self) -> float:
        """The middle figure for the fish yet to pass. 0 if it is not known."""
        if self.escapement is None or self.details.finished:
            return 0
        return max(self.escapement.median - (self.details.passed or 0), 0)

    def scaled(self, ratio: float) -> "River":
        """With so many times the fish yet to pass."""
        if self.escapement is None or self.details.finished:
            return self
        runs = self.escapement.runs
        fish = RunDistribution(runs + (ratio - 1) * (runs - (self.details.passed or 0)).clip(0))
        details = replace(self.details, quantiles=quantiles_of(fish), spawners=_outcomes(fish))
        return River(fish, details, self.notes)


def weirs_with_goals(inputs: Inputs) -> list[Site]:
    """A mixed weir with no shares is among them: its goal stands, though its risk is unknown."""
    return [s for s in inputs.sites if inputs.goal(inputs.season, s) and "passage" not in s.roles]


def unused_goal_notes(inputs: Inputs) -> list[Note]:
    with_goal = (site for site in inputs.sites if inputs.goal(inputs.season, site))
    return [notes.RIVER_NOT_A_WEIR(name=s.name) for s in with_goal if "passage" in s.roles]


def river_weirs(inputs: Inputs) -> list[Site]:
    """The weirs in use, where there are several or one has a goal of its own."""
    year, counting = inputs.season, counting_weirs(inputs)
    lately = range(year - REGULAR_SEASONS, year + 1)
    with_goal = weirs_with_goals(inputs)
    if len(counting) < 2 and not with_goal:
        return []
    in_use = [s for s in counting if any(counted_at(inputs, s, y) is not None for y in lately)]
    return [site for site in inputs.sites if site in in_use or site in with_goal]


def rivers_of(season: Season) -> list[River]:
    return [_river(season, site) for site in river_weirs(season.inputs)]


def river_notes(rivers: list[River]) -> Iterator[Note]:
    """A river without a goal decides nothing, so only its want of a figure is told of."""
    for river in rivers:
        yield from (n for n in river.notes if river.details.goal or not n.type.title)


def _river(season: Season, site: Site) -> River:
    inputs, year = season.inputs, season.year
    goal, above = inputs.goal(year, site), fisheries_above(inputs, site)
    days = next((each for each in observations(inputs).weirs if each.site == site), None)
    series = Counts((days,)).as_reported(inputs, year) if days else None
    curve = days.usual_curve(year) if days else None
    figure = season_figure(inputs, site, year)
    shared = _part_of_shared_catch(inputs, site) if figure is None else 0
    caught_above = harvest(inputs, above, year).reported + shared
    finished = figure is not None or season.projection.over
    finished = finished or bool(series and weir_has_finished(inputs, site, year))
    fish, past_error, said = None, None, []
    if lacks_shares(inputs, site):
        figure = None  # it is of every stock
        said.append(notes.RIVER_WITHOUT_SHARES(name=site.name))
    elif finished:
        fish = filled_tally(inputs, Tally((site,), (), tuple(above)), (), year, None)
        fish = fish and fish.plus(-shared)
        if fish is None:
            said.append((notes.RIVER_MISSED if series else notes.RIVER_UNCOUNTED)(name=site.name))
    else:
        model = RiverModel(season.projection.model, site)
        passage = _projected(season, model)
        fish = passage and passage.plus(-caught_above)
        if goal and fish:
            past_error = _past_error(season, model, series)
        said += _doubts(season, model, series) if fish else [notes.RIVER_NO_PAST(name=site.name)]
    if fish and shared:
        said.append(notes.RIVER_SHARES_CATCH(name=site.name))
    if past_error and past_error.ranges_failed and past_error is not season.past_error:
        held, seasons = past_error.held, past_error.seasons
        said.insert(0, notes.RIVER_RANGES_FAILED(name=site.name, held=held, seasons=seasons))
    passed = max(series.total - caught_above, 0) if series else None
    passed = passed if figure is None else figure
    details = RiverDetails(
        site=site.slug,
        name=site.name,
        goal=goal,
        passed=passed,
        out_of_reach=0 if _is_fished_above(inputs, site) and not finished else passed or 0,
        filled=bool(figure is None and series and series.filled.any()),
        usual_share=None if curve is None else min(float(curve[: season.day + 1].sum()), 1),
        finished=finished,
        quantiles=quantiles_of(fish) if fish else None,
        spawners=_outcomes(fish) if fish else None,
        past_error=past_error,
        trusted=finished or (season.trusted and not (past_error and past_error.ranges_failed)),
        lacks_shares=lacks_shares(inputs, site),
    )
    return River(fish, details, said)


def _part_of_shared_catch(inputs: Inputs, site: Site) -> float:
    """Of the catch that is above several weirs, in proportion to the fish that each has counted."""
    year = inputs.season
    if not (caught := harvest(inputs, fisheries_above(inputs, None), year).reported):
        return 0
    counted = {s: max(counted_at(inputs, s, year) or 0, 0) for s in counting_weirs(inputs)}
    return caught * counted[site] / sum(counted.values()) if counted.get(site) else 0


def _is_fished_above(inputs: Inputs, site: Site) -> bool:
    """Whether a further catch would be taken above the weir, there being no fishery below."""
    sites = fisheries(inputs)
    above = {*fisheries_above(inputs, site), *fisheries_above(inputs, None)}
    return bool(above) and all(is_above_weir(inputs, each) for each in sites)


def _outcomes(fish: RunDistribution) -> list[int]:
    return [int(each) for each in outcomes_of(fish)]


def _projected(season: Season, model: RiverModel) -> RunDistribution | None:
    if model.is_the_run:
        return season.projection.run
    return model.passage(season.year, prior_only=season.projection.held_to_forecast)


def _past_error(season: Season, model: RiverModel, series: Series | None) -> PastError | None:
    """On the day that its count has reached."""
    if model.is_the_run:
        return season.past_error
    return model.past_error(series.last if series else season.signal_day or 0)


def _doubts(season: Season, model: RiverModel, series: Series | None) -> Iterator[Note]:
    name, year = model.site.name, season.year
    if len(model.totals) < COMPARABLE_SEASONS:
        yield notes.RIVER_FEW_SEASONS(name=name, seasons=len(model.totals))
    curve = model.days.usual_curve(year) if model.days else None
    if curve is None:
        yield notes.RIVER_NO_TIMING(name=name)
    elif model.is_the_count:
        return  # the run's own warnings tell of it
    elif series is None:
        if (share := curve[: season.day + 1].sum()) > 1 - WHOLE_SEASON:
            yield notes.RIVER_NOT_BEGUN(name=name, share=share)
    elif season.day - series.last >= SILENT_DAYS and curve[: series.last + 1].sum() < WHOLE_SEASON:
        newest = season.inputs.calendar.date_of(year, series.last)
        yield notes.SIGNAL_SILENT(name=name, days=season.day - series.last, date=newest)
