"""A season that is over, as its counts give it."""

from collections.abc import Sequence
from datetime import date
from statistics import median

import numpy as np

from estimates.analyses.projection.basis import ALL, NEARLY_ALL, Bases, Basis
from estimates.analyses.projection.counts import Counts
from estimates.core.projection.distribution import RunDistribution
from estimates.core.projection.finished_count import Interval, as_run, summed
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import SiteDays
from estimates.data.floor import Tally, counted_at, whole_tally
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs, cached
from estimates.data.passage import passage_by_figure, season_figure_se, season_passage, weir_total


def final_run(
    bases: Bases, basis: Basis, year: int, through: date | None
) -> RunDistribution | None:
    """None unless the counts have been the whole run, or nearly.

    Its range is that of their missed days, and of past counts against final runs.
    """
    inputs = bases.inputs
    day = inputs.calendar.day_in(year, through) if through else LAST_DAY
    whole = tally_of(bases, basis)
    weirs = tuple(s for s in whole.weirs if counted_at(inputs, s, year, through) is not None)
    if not weirs or not set(weirs) >= set(basis.counts.sites):
        return None
    tally = Tally(weirs, whole.fisheries, whole.less)
    if basis.of_counts:
        return filled_tally(inputs, tally, bases.fisheries, year, through)
    daily = tuple(days for days in bases.observations.counters if days.site in weirs)
    fishing = tuple(days for days in bases.fisheries if days.last_day(year, day) is not None)
    judged = basis.counts if basis.counts_nearly_run else Counts(daily, fishing)
    shares = bases.net_shares(judged, year) if len(judged.weirs) == len(weirs) else []
    if not shares or not NEARLY_ALL[0] <= median(shares) <= NEARLY_ALL[1]:
        return None
    count = filled_tally(inputs, tally, bases.fisheries, year, through)
    return count if count is None or were_the_run(shares) else as_run(count, np.array(shares))


def were_the_run(shares: Sequence[float]) -> bool:
    return all(ALL[0] <= share <= ALL[1] for share in shares)


def tally_of(bases: Bases, basis: Basis) -> Tally:
    if basis.of_counts or (basis.counts.on_their_way and basis.counts_nearly_run):
        return Tally(basis.counts.sites, tuple(days.site for days in basis.counts.fisheries))
    return whole_tally(bases.inputs)


def filled_tally(
    inputs: Inputs, tally: Tally, fisheries: Sequence[SiteDays], year: int, through: date | None
) -> RunDistribution | None:
    """With each weir as its own page gives it. None if one of them missed too much to tell."""
    day = inputs.calendar.day_in(year, through) if through else LAST_DAY
    fish = tally.net_catch(inputs, year, through)
    variance = harvest(inputs, [*tally.fisheries, *tally.less], year, through).se ** 2
    for days in fisheries:
        series = days.series(year, day) if days.site in tally.fisheries else None
        if series and harvest(inputs, [days.site], year, through).unknown:
            guessed = series.daily[series.filled]
            fish, variance = fish + float(guessed.sum()), variance + float(guessed @ guessed)
    parts: list[tuple[float, Interval]] = []
    for weir in tally.weirs:
        figure = None if through else passage_by_figure(inputs, weir, year)
        passage = season_passage(inputs, weir, year, through, finished=True)
        if figure is not None:
            fish, variance = fish + figure, variance + season_figure_se(inputs, weir, year) ** 2
        elif passage is None or passage.too_much_missing or passage.cut_short:
            return None
        elif not passage.is_exact:
            parts.append((passage.total, passage.interval))
        else:
            fish += passage.total
    return summed(parts, fish, variance**0.5)


@cached
def counted_total(inputs: Inputs, counts: Counts, year: int) -> float | None:
    """A finished season's weirs as their own page gives them, with the fisheries' catch."""
    total = harvest(inputs, [days.site for days in counts.fisheries], year).reported
    for weir in counts.weirs:
        if (fish := weir_total(inputs, weir.site, year)) is None:
            return None
        total += fish
    return total
