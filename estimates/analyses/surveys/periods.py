"""Surveys sorted into a table of peak counts, by year and by site and period."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimates.analyses.surveys import notes
from estimates.core.arrays import Floats
from estimates.core.weir_record import days_passed
from estimates.data.calendar import LEAP_YEAR
from estimates.data.counting import counting_weirs
from estimates.data.inputs import Inputs
from estimates.data.passage import season_passage
from estimates.data.records import Survey, WeirCount
from estimates.data.stock import Site
from estimates.notes import Note


@dataclass(frozen=True)
class Peaks:
    years: list[int]
    columns: list[tuple[str, str]]  # site and period
    counts: Floats  # NaN where no survey was made
    notes: list[Note]


def peak_counts(inputs: Inputs, sites: Sequence[Site]) -> Peaks:
    surveys = [s for s in inputs.records(Survey) if s.site in sites]
    day_of = inputs.calendar.day_of
    unsorted = [(day_of(s.date), s.count) for s in surveys if s.date and s.count and not s.period]
    limits, said = _period_limits(inputs, sites, unsorted) if unsorted else ([], [])
    peaks: dict[tuple[int, tuple[str, str]], int] = {}
    for survey in surveys:
        if survey.count is None:
            continue
        period = survey.period or (
            str(1 + bisect_left(limits, day_of(survey.date))) if survey.date else "peak"
        )
        cell = survey.year, (survey.site.slug, period)
        peaks[cell] = max(survey.count, peaks.get(cell, 0))
    years = sorted({survey.year for survey in surveys})
    order = {site.slug: place for place, site in enumerate(sites)}
    columns = sorted({c for _, c in peaks}, key=lambda c: (order[c[0]], len(c[1]), c[1]))
    counts = [[peaks.get((year, column), np.nan) for column in columns] for year in years]
    return Peaks(years, columns, np.array(counts, dtype=float), said)


def _period_limits(
    inputs: Inputs, sites: Sequence[Site], dated: Sequence[tuple[int, int]]
) -> tuple[list[int], list[Note]]:
    """The last days of periods 1 and 2: a survey belongs to the nearest quartile date."""
    quartiles, source = _weir_quartiles(inputs, sites), "the weir's"
    if quartiles is None:
        days, counts = np.array(sorted(dated), dtype=float).T
        quartiles, source = days[days_passed(counts)], "the surveys' own"
    limits = [int(limit) for limit in np.floor((quartiles[:-1] + quartiles[1:]) / 2)]
    first, second = (inputs.calendar.date_of(LEAP_YEAR, limit) for limit in limits)
    return limits, [notes.PERIODS(source=source, first=first, second=second)]


def _weir_quartiles(inputs: Inputs, sites: Sequence[Site]) -> Floats | None:
    """The mean over the finished seasons of a surveyed stream's own weir, or else of any weir."""
    weirs = counting_weirs(inputs)  # fish reach a passage site long before the spawning grounds
    daily = {(r.site, r.year) for r in inputs.records(WeirCount) if r.date and r.site in weirs}
    own = {(site, year) for site, year in daily if site in sites}
    found = []
    for site, year in sorted(own or daily, key=lambda pair: (pair[0].slug, pair[1])):
        season = season_passage(inputs, site, year)
        if season and season.fish.any() and not (season.in_progress or season.too_much_missing):
            found.append(inputs.calendar.day_of(season.dates[0]) + days_passed(season.fish))
    return np.mean(found, axis=0) if found else None
