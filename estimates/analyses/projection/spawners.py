"""The spawners that a season will leave, for every page that sets them against the goal."""

from dataclasses import dataclass
from math import hypot
from typing import Literal

import numpy as np

from estimates.analyses.projection.basis import Basis
from estimates.analyses.projection.counts import Counts
from estimates.analyses.projection.final_count import filled_tally
from estimates.analyses.projection.projector import Projection, Projector
from estimates.core.arrays import Floats
from estimates.core.errors import CannotEstimateError
from estimates.core.projection.days import usual_curve
from estimates.core.projection.distribution import RunDistribution
from estimates.core.projection.finished_count import summed
from estimates.data.escapement import spawner_weirs
from estimates.data.floor import Tally
from estimates.data.harvest import fisheries, is_above_weir
from estimates.data.passage import season_figure, season_figure_se
from estimates.data.seasons import run_on_record, weir_has_finished

OUTCOMES = 1000
LEVELS = (np.arange(OUTCOMES) + 0.5) / OUTCOMES
# Between these shares of its usual run, a weir's own count takes over from the run less the catch.
TAKES_OVER = (0.5, 0.8)


def outcomes_of(fish: RunDistribution) -> Floats:
    """Equally likely, in whole fish and rising order."""
    return np.rint(fish.quantiles(LEVELS))


@dataclass(frozen=True)
class Spawners:
    distribution: RunDistribution
    source: Literal["run", "weir", "record"]
    """The run less the catch; the weirs' count, wholly or in part; or a closed season's figure."""
    out_of_reach: float = 0
    """Already counted past every fishery."""

    def outcomes(self) -> Floats:
        return outcomes_of(self.distribution)

    def after(self, catch: float) -> "Spawners":
        left = self.distribution.plus(-catch).at_least(self.out_of_reach)
        return Spawners(left, self.source, self.out_of_reach)


def spawners_of(
    projector: Projector, projection: Projection, run_less_catch: RunDistribution | None
) -> Spawners | None:
    """A catch may go unreported and a run be misjudged, so a count or a final figure prevails."""
    inputs, year = projector.inputs, projection.year
    final = run_on_record(inputs, year)
    if final.escapement is not None:
        return Spawners(summed([], final.escapement, final.escapement_se or 0), "record")
    by_run = Spawners(run_less_catch, "run") if run_less_catch else None
    sites = spawner_weirs(inputs)
    weirs = tuple(days for days in projector.observations.weirs if days.site in sites)
    figures = [season_figure(inputs, site, year) for site in sites]
    if figures and None not in figures:
        fish = sum(filter(None, figures))
        se = hypot(*(season_figure_se(inputs, site, year) for site in sites))
        sure = Tally(tuple(sites), ()).fish(inputs, year) if se else fish
        return Spawners(summed([], fish, se), "weir", out_of_reach=min(sure, fish))
    if not weirs or len(weirs) < len(sites) or not all(year in days.observed for days in weirs):
        return by_run

    above = tuple(site for site in fisheries(inputs) if is_above_weir(inputs, site))
    tally = Tally(tuple(sites), (), above)
    passed = tally.fish(inputs, year)
    out_of_reach = 0 if above else passed
    if all(weir_has_finished(inputs, site, year) for site in sites):
        counted = filled_tally(inputs, tally, (), year, None)
        weight = 1.0 if counted else 0.0
    else:
        weight, counted = _weirs_projected(projector, projection, Counts(weirs))
        counted = counted and counted.plus(tally.net_catch(inputs, year))
    if counted and (weight == 1 or not by_run):
        return Spawners(counted, "weir", out_of_reach)
    if by_run is None:
        return None
    runs = by_run.distribution.runs
    runs = runs + weight * (counted.runs - runs) if counted else runs
    source: Literal["run", "weir"] = "weir" if counted else "run"
    return Spawners(RunDistribution(runs).at_least(passed), source, out_of_reach)


def _weirs_projected(
    projector: Projector, projection: Projection, counts: Counts
) -> tuple[float, RunDistribution | None]:
    """The weirs' total for the season, with its weight by now. None while it has no weight."""
    year = projection.year
    if (
        projection.model.basis.counts_are_run
        and projection.model.basis.counts.weirs == counts.weirs
    ):
        return 0, None  # the run less the catch is then their count, and the fish still to come
    earlier = [daily for past, daily in projector.bases.whole(counts).items() if past < year]
    series = counts.series(year, projection.last_day_read)
    if not earlier or series is None:
        return 0, None
    weight = float(np.interp(usual_curve(earlier)[: series.last + 1].sum(), TAKES_OVER, (0, 1)))
    if not weight:
        return 0, None
    basis = projector.bases.with_indices(Basis.counted(counts, forecast_applies=False), year)
    try:
        return weight, projector.project(year, projection.day, basis).run
    except CannotEstimateError:
        return 0, None
