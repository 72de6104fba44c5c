"""A weir's escapement, and which weirs count the stock's spawners."""

from dataclasses import dataclass
from statistics import median

import numpy as np

from estimates.core.arrays import Floats
from estimates.data.amounts import NO_FISH, Amount
from estimates.data.counting import counting_sites as counting_sites
from estimates.data.counting import counting_weirs, is_passage, weirs_by_role
from estimates.data.daily import observations
from estimates.data.gaps import SeasonPassage
from estimates.data.harvest import fisheries, fisheries_above, harvest, is_part_of
from estimates.data.inputs import Inputs, cached
from estimates.data.passage import (
    passage_by_figure,
    season_figure,
    season_figure_se,
    season_passage,
)
from estimates.data.records import Run, WeirCount
from estimates.data.stock import RunColumn, Site

# Weirs that all the spawners pass have counted about this share of the escapements on record.
OF_ESCAPEMENT = (0.8, 1.25)
# Or this share of the run less its catch, of which only a part may be on record.
OF_RUN_LESS_CATCH = (1 / 3, 1.25)
JUDGED_SEASONS = 10


@dataclass(frozen=True)
class WeirSeason:
    site: Site
    season: SeasonPassage
    passage: Amount
    """The daily counts with the missed days filled. Unknown if too much was missed."""
    total: Amount
    """The site's season figure if one is on record, and otherwise `passage`."""
    upstream: Amount
    """Caught above the weir, and still to come off `total`. A season figure is without them."""
    on_their_way: bool = False
    """It is a passage site, which has no escapement."""

    @property
    def escapement(self) -> Amount:
        """Unknown too if more were caught above the weir than passed it."""
        if self.on_their_way:
            return Amount(None)
        left = self.total - self.upstream
        if left.fish is not None and left.fish < 0:
            # With none caught, more fish have so far gone down than up.
            return Amount(None) if self.upstream.fish else NO_FISH
        return left

    def daily(self) -> Floats:
        """Fish by day, with the filled days scaled to add up to `passage`."""
        fish, filled = self.season.fish.copy(), self.season.filled
        if self.passage.fish is None:
            fish[filled] = np.nan
        elif filled.any():
            shape = fish[filled] + 1e-9
            fish[filled] = shape / shape.sum() * (self.passage.fish - self.season.counted)
        return fish


def weir_season(
    inputs: Inputs,
    site: Site,
    year: int,
    level: float = 0.95,
    *,
    finished: bool | None = None,
    fill_ends: bool = True,
) -> WeirSeason | None:
    """The one figure for a weir's season, or its season so far. None if it has no counts."""
    season = season_passage(inputs, site, year, finished=finished, fill_ends=fill_ends)
    if season is None:
        return None
    passage = Amount(None) if season.too_much_missing else _filled(season, level)
    on_their_way = is_passage(inputs, site)
    if (figure := season_figure(inputs, site, year)) is not None:
        total = Amount.normal(figure, season_figure_se(inputs, site, year), level)
        passage = passage if season.dates else total
        return WeirSeason(site, season, passage, total, NO_FISH, on_their_way)
    upstream = harvest(inputs, fisheries_above(inputs, site), year).amount(level)
    return WeirSeason(site, season, passage, passage, upstream, on_their_way)


def combined_escapement(inputs: Inputs, weirs: list[WeirSeason], year: int, level: float) -> Amount:
    """Of weirs that count different fish, less any harvest that is upstream of no one of them."""
    if len(weirs) == 1:
        return weirs[0].escapement
    unplaced = harvest(inputs, fisheries_above(inputs, None), year).amount(level)
    return sum((weir.escapement for weir in weirs), NO_FISH) - unplaced


@cached
def spawner_weirs(inputs: Inputs) -> list[Site]:
    """The weirs whose sum is the stock's escapement: all of them, one of them, or none.

    Past seasons decide. With none to go by, the stock's weirs are taken to count all its spawners.
    """
    candidates = {*weirs_by_role(inputs), *counting_weirs(inputs)}
    weirs = [site for site in inputs.sites if site in candidates]
    runs = inputs.records(Run)
    on_record = {run.year: float(run.escapement) for run in runs if run.escapement}
    evidence = (on_record, OF_ESCAPEMENT), (_runs_less_catch(inputs), OF_RUN_LESS_CATCH)
    for spawners, (low, high) in evidence:
        groups = [weirs, *([weir] for weir in weirs)]
        shares = [(group, _usual_share(inputs, group, spawners)) for group in groups]
        if judged := [(group, share) for group, share in shares if share is not None]:
            fitting = [(group, share) for group, share in judged if low <= share <= high]
            return min(fitting, key=lambda pair: abs(pair[1] - 1))[0] if fitting else []
    return weirs


def share_of_spawners(inputs: Inputs, weirs: list[Site]) -> float:
    """The part of the stock's spawners that these weirs have usually counted. 1 if not known."""
    on_record = {run.year: float(run.escapement) for run in inputs.records(Run) if run.escapement}
    share = _usual_share(inputs, weirs, on_record)
    # A catch that is only partly on record would make the weirs seem to see less than they do.
    if share is None and set(weirs) != set(spawner_weirs(inputs)):
        share = _usual_share(inputs, weirs, _runs_less_catch(inputs))
    return share if share and share > 0 else 1


@cached
def weir_totals(inputs: Inputs, site: Site) -> dict[int, float]:
    """Passage in each season that it saw through or has a figure for. To compare, not report."""
    seen = (days.whole for days in observations(inputs).counters if days.site == site)
    totals = {year: float(daily.sum()) for year, daily in next(seen, {}).items()}
    figures = (r for r in inputs.records(WeirCount, site=site) if r.date is None)
    passed = {record.year: passage_by_figure(inputs, site, record.year) for record in figures}
    return totals | {year: fish for year, fish in passed.items() if fish is not None}


def _filled(season: SeasonPassage, level: float) -> Amount:
    if season.is_exact:
        return Amount.exact(season.total)
    lower, upper = season.interval(level)
    return Amount(season.total, season.variance**0.5, season.total - lower, upper - season.total)


def _usual_share(inputs: Inputs, weirs: list[Site], spawners: dict[int, float]) -> float | None:
    totals = [weir_totals(inputs, site) for site in weirs]
    years = [year for year in spawners if totals and all(year in each for each in totals)]
    below: list[Site | None] = [*weirs, None] if len(weirs) > 1 else [*weirs]
    above = [site for weir in below for site in fisheries_above(inputs, weir)]
    shares = [
        (sum(each[year] for each in totals) - harvest(inputs, above, year).reported)
        / spawners[year]
        for year in years[-JUDGED_SEASONS:]
    ]
    return median(shares) if shares else None


def _runs_less_catch(inputs: Inputs) -> dict[int, float]:
    left = {}
    for run in inputs.records(Run):
        column: RunColumn = "inriver_run" if run.inriver_run else "total_run"
        if fish := run.figure(column):
            sites = [site for site in fisheries(inputs) if is_part_of(inputs, site, column)]
            left[run.year] = fish - harvest(inputs, sites, run.year).reported
    return {year: fish for year, fish in left.items() if fish > 0}
