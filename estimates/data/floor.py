"""The least that a run can be: the fish that are surely this stock's, and surely distinct."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from estimates.data.apportioning import stock_part
from estimates.data.calendar import LAST_DAY
from estimates.data.counting import counting_weirs, passage_sites
from estimates.data.daily import SiteDays, observations
from estimates.data.harvest import fisheries, harvest, is_above_weir, is_part_of
from estimates.data.inputs import Inputs, cached
from estimates.data.passage import passage_by_figure, season_figure, season_figure_se
from estimates.data.records import Run
from estimates.data.seasons import run_on_record
from estimates.data.stock import Site

JUDGED_SEASONS = 10
# Final runs are often rounded, so a count may pass one by this factor and still be part of it.
ROUNDING = 1.005
# Of fish that a share gives to the stock, this many standard errors fewer are surely its own.
SURE_ERRORS = 2.5


@dataclass(frozen=True)
class Tally:
    """Weirs and fisheries whose fish are added up."""

    weirs: tuple[Site, ...]
    fisheries: tuple[Site, ...]
    less: tuple[Site, ...] = ()
    """Fisheries that take counted fish out of what is being added up."""

    def fish(self, inputs: Inputs, year: int, through: date | None = None) -> float:
        """Counted and caught by that date, or else all on record. No filled day is among them,
        nor any fish that may well be another stock's."""
        counted = sum(counted_at(inputs, site, year, through) or 0 for site in self.weirs)
        doubtful = sum(_doubtful_count(inputs, site, year, through) for site in self.weirs)
        mixed = (site for site in self.fisheries if site.mixed)
        doubtful += sum(_doubtful_catch(inputs, site, year, through) for site in mixed)
        return max(counted + self.net_catch(inputs, year, through) - doubtful, 0)

    def net_catch(self, inputs: Inputs, year: int, through: date | None = None) -> float:
        added, taken = (
            harvest(inputs, sites, year, through).reported if sites else 0
            for sites in (self.fisheries, self.less)
        )
        return added - taken


def counted_at(inputs: Inputs, site: Site, year: int, through: date | None = None) -> float | None:
    """Its days by that date or, with no date, its season figure if it has one. None: neither."""
    if not through and (fish := passage_by_figure(inputs, site, year)) is not None:
        return fish
    days, day = _days_of(inputs, site, year, through)
    return days.counted(year, day) if days and days.last_day(year, day) is not None else None


def _days_of(
    inputs: Inputs, site: Site, year: int, through: date | None
) -> tuple[SiteDays | None, int]:
    days = next((each for each in observations(inputs).counters if each.site == site), None)
    return days, inputs.calendar.day_in(year, through) if through else LAST_DAY


def _doubtful_count(inputs: Inputs, site: Site, year: int, through: date | None) -> float:
    if not through and season_figure(inputs, site, year) is not None:
        return SURE_ERRORS * season_figure_se(inputs, site, year)
    days, day = _days_of(inputs, site, year, through)
    se = days.counted_se(year, day) if days else 0
    return min(SURE_ERRORS * se, max(days.counted(year, day), 0)) if days and se else 0


def _doubtful_catch(inputs: Inputs, site: Site, year: int, through: date | None) -> float:
    """At a mixed site. With no shares, all of it."""
    catch = harvest(inputs, [site], year, through)
    if stock_part(inputs, site, year, through) is None:
        return catch.reported
    return min(SURE_ERRORS * catch.se, catch.reported)


def are_distinct(weirs: Sequence[Site]) -> bool:
    """Whether their units say that no fish passes two of them."""
    return len(weirs) <= max(len({weir.unit for weir in weirs} - {""}), 1)


@cached
def whole_tally(inputs: Inputs) -> Tally:
    """Every weir, and every catch that is part of the projected run and was not counted first."""
    weirs, column = tuple(counting_weirs(inputs)), inputs.stock.projects
    above = [site for site in fisheries(inputs) if weirs and is_above_weir(inputs, site)]
    below = [s for s in fisheries(inputs) if is_part_of(inputs, s, column) and s not in above]
    return Tally(weirs, tuple(below), tuple(above) if column == "escapement" else ())


def run_floor(inputs: Inputs, year: int, through: date | None = None) -> float:
    """The largest tally that earlier seasons have shown to lie within the run."""
    seen = max((each.fish(inputs, year, through) for each in _sure(inputs, year)), default=0)
    return seen if through else max(seen, _closed_part(inputs, year))


def _closed_part(inputs: Inputs, year: int) -> float:
    """In a season closed without the figure that is projected, the part of it that is on record."""
    run, column = run_on_record(inputs, year), inputs.stock.projects
    if column == "escapement" or run.figure(column) is not None or not run.is_final:
        return 0
    within = [site for site in fisheries(inputs) if is_part_of(inputs, site, column)]
    spawned = (run.escapement or 0) + harvest(inputs, within, year).reported
    return max(spawned, run.inriver_run or 0)


@cached
def _sure(inputs: Inputs, year: int) -> list[Tally]:
    return _sure_at_weirs(inputs, year) + _sure_on_their_way(inputs, year)


def _sure_on_their_way(inputs: Inputs, year: int) -> list[Tally]:
    """A passage site stands alone: its fish may yet be caught, or counted again."""
    if inputs.stock.projects == "escapement":
        return []
    alone = (Tally((site,), ()) for site in passage_sites(inputs) if not site.mixed)
    return [tally for tally in alone if _is_sure(inputs, tally, year)]


def _sure_at_weirs(inputs: Inputs, year: int) -> list[Tally]:
    whole = whole_tally(inputs)
    if whole.weirs and _is_sure(inputs, whole, year):
        return [whole]  # none of its parts can be larger
    parts = [
        Tally((weir,), sites, whole.less)
        for weir in whole.weirs
        for sites in dict.fromkeys([whole.fisheries, ()])
    ]
    return [each for each in (*parts, Tally((), whole.fisheries)) if _is_sure(inputs, each, year)]


def _is_sure(inputs: Inputs, tally: Tally, year: int) -> bool:
    shares = [share for past, share in _shares_of_run(inputs, tally).items() if past < year]
    return max(shares[-JUDGED_SEASONS:]) <= ROUNDING if shares else are_distinct(tally.weirs)


@cached
def _shares_of_run(inputs: Inputs, tally: Tally) -> dict[int, float]:
    """In each season with a final run in which two of its weirs counted, or its only one."""
    shares = {}
    for run in inputs.records(Run):
        counting = sum(counted_at(inputs, weir, run.year) is not None for weir in tally.weirs)
        if (final := run.figure(inputs.stock.projects)) and counting >= min(len(tally.weirs), 2):
            shares[run.year] = tally.fish(inputs, run.year) / final
    return shares
