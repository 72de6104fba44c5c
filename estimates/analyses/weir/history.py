"""A weir's seasons together: usual timing, and its share of the whole escapement."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from estimates.analyses.weir.details import PastBand
from estimates.core.day_numbers import DAYS
from estimates.core.survey_index import Calibration, calibrate
from estimates.core.weir_record import days_passed
from estimates.data.amounts import Amount
from estimates.data.calendar import Calendar
from estimates.data.escapement import WeirSeason
from estimates.data.inputs import Inputs
from estimates.data.seasons import run_on_record
from estimates.results import Row

Seasons = Mapping[int, WeirSeason]
BAND = (0.1, 0.5, 0.9)
FEWEST_FOR_A_BAND = 3


def quartile_dates(weir: WeirSeason) -> list[date]:
    """Empty unless the season is over and its passage is known day by day."""
    if weir.season.in_progress or (weir.passage.fish or 0) <= 0 or not weir.season.dates:
        return []
    return [weir.season.dates[day] for day in days_passed(weir.daily())]


def usual_quartiles(calendar: Calendar, seasons: Seasons, year: int) -> list[date]:
    """The medians of the other seasons' quartile dates, in that year's calendar."""
    known = [quartile_dates(weir) for other, weir in seasons.items() if other != year]
    numbers = [[calendar.day_of(day) for day in dates] for dates in known if dates]
    return [calendar.date_of(year, round(np.median(each))) for each in zip(*numbers, strict=True)]


def past_band(calendar: Calendar, seasons: Seasons, year: int) -> PastBand | None:
    past = [
        weir
        for other, weir in seasons.items()
        if other < year and weir.season.dates and weir.passage.fish is not None
    ]
    if len(past) < FEWEST_FOR_A_BAND:
        return None
    daily = np.zeros((len(past), DAYS))
    for row, weir in zip(daily, past, strict=True):
        row[weir.season.day_numbers] = weir.daily()
    bands = np.quantile(daily, BAND, axis=0), np.quantile(daily.cumsum(axis=1), BAND, axis=0)
    busy = np.flatnonzero(bands[0][-1] > 0.005 * bands[0][-1].max()).tolist()
    wanted = busy + seasons[year].season.day_numbers.tolist()
    if not wanted:
        return None
    days = calendar.real_days(year, min(wanted), max(wanted))
    return PastBand(
        dates=[calendar.date_of(year, day) for day in days],
        seasons=len(past),
        daily=bands[0][:, days].round(1).tolist(),
        cumulative=bands[1][:, days].round().tolist(),
    )


def expansion_factors(inputs: Inputs, seasons: Seasons, level: float) -> dict[int, Row]:
    """The stock's escapement over the weir's count, where both are known independently."""
    factors = {}
    for year, weir in seasons.items():
        run, count = run_on_record(inputs, year), weir.passage.fish
        if run.escapement and count and count > 0 and run.escapement_source != "weir":
            factor = run.escapement / count
            se = float(np.hypot(run.escapement_se or 0, factor * (weir.passage.se or 0))) / count
            amount = Amount.normal(factor, se, level) if se else Amount(factor)
            factors[year] = amount.row("expansion_factor", {"site": weir.site.slug}, level)
    return factors


def mean_expansion(factors: Mapping[int, Row]) -> Calibration | None:
    known = np.array([row.estimate for row in factors.values()], dtype=float)
    return calibrate(np.ones(len(known)), known) if len(known) else None
