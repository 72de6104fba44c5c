"""Weirs that seem to lie one above another, so that their sum counts some fish twice."""

from dataclasses import dataclass
from itertools import combinations
from statistics import median
from typing import Literal

import numpy as np

from estimates.core.same_fish import Likeness, likeness
from estimates.data.daily import SiteDays, observations
from estimates.data.floor import JUDGED_SEASONS, are_distinct, whole_tally
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs, cached
from estimates.data.records import Run
from estimates.data.stock import Site
from estimates.notes import Note, NoteType

Reason = Literal["exceed-run", "alike", "follows"]
# Counts within these shares of the run are about all of it.
ALL_OF_THE_RUN = (0.9, 1.1)
# The later site's total over the earlier one's, where both see about the same number.
ABOUT_EQUAL = (0.75, 1.25)
FEWEST_SEASONS = 3
# Neighbouring rivers share their good years and their tides, so each of these asks for more.
CLOSE_CORRELATION = 0.9
SOME_CORRELATION = 0.5
SHORT_TRAVEL_DAYS = 2
LONG_TRAVEL_DAYS = 7
STEADY_TRAVEL = 0.1  # the travel time's SD, as a share of it

WEIRS_ADDED = NoteType(
    "weirs-added",
    "{upstream} seems to count fish that have already passed {downstream}: {why}. If so, their "
    "sum counts those fish twice.",
    title="The weirs are added together",
    severity="serious",
    hint="Under Set-up, make the lower one a passage site, or else give each weir its own unit.",
)
WHY: dict[Reason, str] = {
    "exceed-run": "together they have come to more than the run",
    "alike": "their counts are about equal, and rise and fall together",
    "follows": "its counts follow the other's, as many days later in every season",
}


@dataclass(frozen=True)
class SameFish:
    downstream: Site
    """The one that the fish reach first, or with no day between them the one that counts more."""
    upstream: Site
    reason: Reason
    """Together they exceed past runs; they count about the same; or one follows the other."""
    seasons: int
    """That both counted."""
    days_apart: int
    upstream_share: float
    """Of the downstream count, usually."""
    downstream_exceeds_run: bool
    """By itself, so other stocks seem to pass there too."""


@cached
def same_fish(inputs: Inputs) -> list[SameFish]:
    """From the weir counts, runs and harvests. Weirs of different units are never paired."""
    pairs = combinations(observations(inputs).weirs, 2)
    found = (_judged(inputs, *pair) for pair in pairs if not are_distinct([d.site for d in pair]))
    return [pair for pair in found if pair]


def weirs_added(pair: SameFish) -> Note:
    """The warning for a figure that sums the two."""
    names = {"downstream": pair.downstream.name, "upstream": pair.upstream.name}
    return WEIRS_ADDED(**names, why=WHY[pair.reason])


def _judged(inputs: Inputs, one: SiteDays, other: SiteDays) -> SameFish | None:
    years = sorted(one.whole.keys() & other.whole.keys())
    if not years:
        return None

    def compared(first: SiteDays, second: SiteDays) -> Likeness:
        return likeness(*(np.array([days.whole[y] for y in years]) for days in (first, second)))

    seen = compared(one, other)
    if seen.days_later < 0 if round(seen.days_later) else seen.ratio > 1:
        one, other, seen = other, one, compared(other, one)
    together, alone = (_share_of_run(inputs, sites, years) for sites in ([one, other], [one]))
    reason = _reason(seen, len(years), together)
    if reason is None:
        return None
    exceeds = (alone or 0) > ALL_OF_THE_RUN[1]
    days = round(seen.days_later)
    return SameFish(one.site, other.site, reason, len(years), days, seen.ratio, exceeds)


def _reason(seen: Likeness, seasons: int, share_of_run: float | None) -> Reason | None:
    if share_of_run is not None and share_of_run >= ALL_OF_THE_RUN[0]:
        return "exceed-run" if share_of_run > ALL_OF_THE_RUN[1] else None
    if seen.ratio > ABOUT_EQUAL[1]:
        return None  # more fish cannot reach the upper site than passed the lower
    enough = seasons >= FEWEST_SEASONS
    same_pulses = seen.pulse_correlation >= CLOSE_CORRELATION
    same_totals = seasons > FEWEST_SEASONS and seen.total_correlation >= CLOSE_CORRELATION
    if seen.ratio >= ABOUT_EQUAL[0] and (same_pulses or same_totals):
        return "alike"
    steady = seen.days_later >= LONG_TRAVEL_DAYS and seen.gap_sd <= STEADY_TRAVEL * seen.days_later
    echoed = seen.days_later >= SHORT_TRAVEL_DAYS and same_pulses
    related = enough and seen.total_correlation >= SOME_CORRELATION
    return "follows" if related and (steady or echoed) else None


def _share_of_run(inputs: Inputs, weirs: list[SiteDays], years: list[int]) -> float | None:
    """What their counts have usually come to, of the final run less the catch below them."""
    tally, shares = whole_tally(inputs), []
    for run in inputs.records(Run):
        if run.year in years and (final := run.figure(inputs.stock.projects)):
            left = final - harvest(inputs, tally.fisheries, run.year).reported
            passed = sum(float(days.whole[run.year].sum()) for days in weirs)
            passed -= harvest(inputs, tally.less, run.year).reported
            shares += [passed / left] if left > 0 else []
    return median(shares[-JUDGED_SEASONS:]) if shares else None
