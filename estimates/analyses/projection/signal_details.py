"""A signal's season so far, laid over the band of its past seasons."""

import numpy as np

from estimates.analyses.projection.details import Band, SignalDetails, Spread
from estimates.analyses.projection.model import Source
from estimates.analyses.projection.projector import Projection
from estimates.core.arrays import Floats
from estimates.core.projection.days import usual_curve
from estimates.core.projection.signal import Reading
from estimates.data.calendar import Calendar

# The seasons since a change of gear are the ones to compare with, once there are this many.
COMPARABLE_SEASONS = 5
BAND_TAIL = 0.001


def comparable_seasons(source: Source, year: int) -> dict[int, Floats]:
    seasons = source.before(year)
    since = max((y for y in source.calibration.signal.changes if y <= year), default=0)
    recent = {past: daily for past, daily in seasons.items() if past >= since}
    return recent if len(recent) >= COMPARABLE_SEASONS else seasons


def describe_signal(projection: Projection, source: Source) -> SignalDetails:
    year, last, model = projection.year, projection.last_day_read, projection.model
    calendar = model.inputs.calendar
    series, reading = source.series(year, last), source.reading(year, last)
    if source.kind == "counts" and series:
        series = model.basis.counts.as_reported(model.inputs, year) or series
    reading = Reading.of(series) if series else reading
    past = list(source.before(year).values())
    days = calendar.real_days(year, series.first, series.last) if series else []
    return SignalDetails(
        key=source.key,
        kind=source.kind,
        name=source.name,
        unit=source.unit,
        start=calendar.date_of(year, series.first) if series else None,
        daily=_rounded(series.daily[days]) if series else [],
        cumulative=_rounded(series.daily.cumsum()[days]) if series else [],
        filled=series.filled[days].tolist() if series else [],
        so_far=reading.amount if reading else None,
        through=calendar.date_of(year, reading.last) if reading else None,
        band=_band(calendar, source, year) if past and source.kind != "mark-recapture" else None,
        usual_share=min(float(usual_curve(past)[: projection.day + 1].sum()), 1) if past else None,
        weight=projection.weights.get(source, 0.0),
        run_alone=projection.run_alone(source) if source in projection.evidence else None,
    )


def _band(calendar: Calendar, source: Source, year: int) -> Band:
    seasons = comparable_seasons(source, year)
    daily = np.array(list(seasons.values()))
    passed = np.maximum.accumulate(np.cumsum(daily.sum(axis=0))) / daily.sum()
    first, last = np.searchsorted(passed, [BAND_TAIL, 1 - BAND_TAIL]).tolist()
    days = calendar.real_days(year, first, last)
    return Band(
        start=calendar.date_of(year, days[0] if days else first),
        years=list(seasons),
        daily=_spread(daily[:, days]),
        cumulative=_spread(daily.cumsum(axis=1)[:, days]),
    )


def _spread(seasons: Floats) -> Spread:
    lower, median, upper = map(_rounded, np.quantile(seasons, [0.1, 0.5, 0.9], axis=0))
    return Spread(lower=lower, median=median, upper=upper)


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.9g}") for value in values]
