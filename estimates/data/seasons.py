"""When a season is closed, and when it is over.

A season is over when it is closed, or when the date is past its usual end or its window. No record
ends it sooner, though fish that keep coming put the usual end off.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np

from estimates.core.projection.signal import RECENT_DAYS
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import DailySeries, daily_totals, observations
from estimates.data.harvest import fisheries_outside, harvest
from estimates.data.inputs import Inputs, cached
from estimates.data.records import Harvest, Inspection, Run, Survey, TagRelease
from estimates.data.stock import Site

# A site's usual end is the day by which this much of its past seasons had passed.
USUAL_END = 0.995
# Fish are still coming while the last few days bring more than this share of the season's.
TRICKLE = 0.002
# With no past season to give a usual end, this many days without a record take its place.
SILENT_DAYS = 30


def run_on_record(inputs: Inputs, year: int) -> Run:
    """Empty if the runs have no record of that season."""
    return next(iter(inputs.records(Run, year)), Run(year=year))


def total_run(inputs: Inputs, year: int, projected: float | None) -> float | None:
    """The one on record, or else the final figure of what is projected plus the catch outside it.

    None if that figure or that catch is not known.
    """
    if on_record := run_on_record(inputs, year).total_run:
        return on_record
    sites = fisheries_outside(inputs)
    outside = harvest(inputs, sites, year)
    if projected is None or (sites and (not outside.records or outside.unknown)):
        return None
    return round(projected + outside.reported)


def is_closed(inputs: Inputs, year: int) -> bool:
    """Whether a final figure is on record. A replay of the season does not know of one."""
    return run_on_record(inputs, year).is_final


def is_over(inputs: Inputs, year: int, on: date | None = None) -> bool:
    """Whether the season is over now or, from its daily records alone, was over `on` that date.

    Every index site, passage site and weir must have ended, including any that is due and has not
    begun. A stock with none goes by its tagging, surveys and harvests.
    """
    seen = observations(inputs)
    watched = [
        days
        for days in seen.signals
        if days.last_day(year, _day(inputs, year, on)) is not None or days.is_expected(year)
    ]
    return _have_ended(inputs, watched or _other_field_work(inputs), year, on)


def weir_has_finished(inputs: Inputs, site: Site, year: int, on: date | None = None) -> bool:
    """One weir may finish before its stock's season is over."""
    if _have_ended(inputs, [], year, on):
        return True  # spares the reading of every past season
    own = [days for days in observations(inputs).counters if days.site == site]
    return _have_ended(inputs, own, year, on)


def tagging_is_over(inputs: Inputs, year: int) -> bool:
    """Inspections on the spawning grounds may go on after the index sites and weirs have ended."""
    if _have_ended(inputs, [], year, None):
        return True  # spares the reading of every season's tags
    return _have_ended(inputs, [_tagging(inputs)], year, None)


def surveys_are_over(inputs: Inputs, year: int) -> bool:
    return _have_ended(inputs, [_surveys(inputs)], year, None)


def usual_end(days: DailySeries, year: int) -> int | None:
    """As a day of the season. None with no earlier season to go by."""
    curve = days.usual_curve(year)
    return None if curve is None else int(np.searchsorted(np.cumsum(curve), USUAL_END))


def _have_ended(inputs: Inputs, watched: Sequence[DailySeries], year: int, on: date | None) -> bool:
    day = _day(inputs, year, on)
    if day > inputs.calendar.last_day or day == LAST_DAY or (not on and is_closed(inputs, year)):
        return True
    due = [d for d in watched if d.last_day(year, day) is not None or d.is_expected(year)]
    return day >= 0 and bool(due) and all(_has_ended(days, year, day) for days in due)


def _has_ended(days: DailySeries, year: int, day: int) -> bool:
    end, last = usual_end(days, year), days.last_day(year, day)
    if last is not None and days.calendar.is_last(year, last):
        return True  # the fish that follow are another run's
    if end is None:
        return last is not None and day - last >= SILENT_DAYS
    lately = days.counted(year, day) - days.counted(year, day - RECENT_DAYS)
    still_coming = lately > TRICKLE * max(days.counted(year, day), 0)
    return day >= end and not still_coming


def _day(inputs: Inputs, year: int, on: date | None) -> int:
    when = on or inputs.now
    return inputs.calendar.day_in(year, when) if when else LAST_DAY


def _other_field_work(inputs: Inputs) -> list[DailySeries]:
    catches = daily_totals(inputs, ((r, r.count) for r in inputs.records(Harvest)))
    return [_tagging(inputs), _surveys(inputs), catches]


@cached
def _tagging(inputs: Inputs) -> DailySeries:
    tagged = [(r, r.count) for r in inputs.records(TagRelease)]
    return daily_totals(inputs, [*tagged, *((r, r.inspected) for r in inputs.records(Inspection))])


@cached
def _surveys(inputs: Inputs) -> DailySeries:
    return daily_totals(inputs, ((r, r.count) for r in inputs.records(Survey)))
