"""When to doubt a projection."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estimates import wording
from estimates.analyses.projection import notes
from estimates.analyses.projection.counts import NEGLIGIBLE
from estimates.analyses.projection.final_count import were_the_run
from estimates.analyses.projection.flags import influential_flags
from estimates.analyses.projection.model import Source
from estimates.analyses.projection.projector import Projection
from estimates.analyses.projection.season import Season
from estimates.analyses.projection.signal_details import COMPARABLE_SEASONS, comparable_seasons
from estimates.core.projection.days import WHOLE_SEASON, Series, usual_curve
from estimates.data.series import same_fish, weirs_added
from estimates.notes import Note

SILENT_DAYS = 3
MUCH_FILLED = 0.2
# Two signals disagree when they are this many of their joint errors apart.
DISAGREEMENT = 2.5
FORECAST_IN_DOUBT = 0.15


def season_warnings(season: Season) -> Iterator[Note]:
    projection, past = season.projection, season.past_error
    if past and not season.trusted:
        yield notes.RANGES_FAILED(held=past.held, seasons=past.seasons)
    weirs = projection.model.basis.counts.sites
    for pair in same_fish(season.inputs) if season.of_counts and len(weirs) > 1 else ():
        if pair.downstream in weirs and pair.upstream in weirs:
            yield weirs_added(pair)
    yield from influential_flags(season)
    if projection.counted:
        yield from _about_the_count(projection)
        return
    yield from _about_the_run(projection)
    yield from _about_the_forecast(projection)
    for source in projection.model.sources:
        if source.kind != "mark-recapture":
            yield from _about_a_signal(projection, source)
    yield from _disagreements(projection)


def _about_the_count(projection: Projection) -> Iterator[Note]:
    basis = projection.model.basis
    shares = projection.model.bases.net_shares(basis.counts, projection.year)
    if basis.counts_nearly_run and not were_the_run(shares):
        yield notes.COUNTS_DIFFER(least=min(shares), most=max(shares))


def _about_the_run(projection: Projection) -> Iterator[Note]:
    model, year, median = projection.model, projection.year, projection.run.median
    runs = [run for past, run in model.runs.items() if past < year]
    if len(runs) < COMPARABLE_SEASONS:
        yield notes.FEW_SEASONS(
            runs=wording.plural(len(runs), "past run") if runs else "no past runs"
        )
    elif not min(runs) <= median <= max(runs):
        word, extreme = ("larger", max(runs)) if median > max(runs) else ("smaller", min(runs))
        yield notes.RUN_OUTSIDE_EXPERIENCE(direction=word, runs=len(runs), extreme=extreme)
    if model.basis.counts_exceed_run:
        yield notes.COUNTS_EXCEED_RUN()


def _about_the_forecast(projection: Projection) -> Iterator[Note]:
    """While it stands alone it is taken as issued, whatever its record."""
    model, year, through = projection.model, projection.year, projection.through
    issued, weighed = model.issued(year, through), model.prior(year, through)
    if projection.evidence or not issued or not weighed:
        return
    if abs(weighed.centre - issued.log_run) > FORECAST_IN_DOUBT:
        direction = "high" if issued.log_run > weighed.centre else "low"
        yield notes.FORECAST_IN_DOUBT(direction=direction, run=np.exp(weighed.centre))


def _about_a_signal(projection: Projection, source: Source) -> Iterator[Note]:
    year, day, name = projection.year, projection.day, source.phrase
    series, past = source.series(year, projection.last_day_read), source.before(year)
    passed = np.cumsum(usual_curve(list(past.values()))) if past else None
    if series is None:
        # Day 0 is also where a preseason stands, and a window may open with fish already passing.
        if day and passed is not None and year - 1 in past and passed[day] > 2 * NEGLIGIBLE:
            yield notes.NOTHING_THIS_SEASON(name=name, share=passed[day])
        return
    to_come = not projection.over if passed is None else passed[series.last] < WHOLE_SEASON
    if day - series.last >= SILENT_DAYS and to_come:
        newest = projection.model.inputs.calendar.date_of(year, series.last)
        yield notes.SIGNAL_SILENT(name=name, days=day - series.last, date=newest)
    if (filled := series.daily[series.filled].sum()) > MUCH_FILLED * series.total:
        yield notes.MUCH_FILLED(name=name, share=filled / series.total, days=series.filled.sum())
    if source not in projection.evidence:
        if not any(earlier in projection.model.runs for earlier in past):
            yield notes.NOT_CALIBRATED(name=source.name)
        return
    if changed := [y for y in source.calibration.signal.changes if year - 2 <= y <= year]:
        yield notes.GEAR_CHANGED(name=source.name, year=max(changed))
    if projection.evidence[source].usual_share > 0.05:
        yield from _outside_experience(source, series, year)


def _outside_experience(source: Source, series: Series, year: int) -> Iterator[Note]:
    days = slice(series.first, series.last + 1)
    amounts = [daily[days].sum() for daily in comparable_seasons(source, year).values()]
    if len(amounts) >= COMPARABLE_SEASONS and not min(amounts) <= series.total <= max(amounts):
        say = wording.fish if source.kind != "index" else wording.about
        yield replace(notes.SIGNAL_OUTSIDE_EXPERIENCE, discloses=source.discloses)(
            name=source.phrase,
            amount=say(series.total),
            direction="higher" if series.total > max(amounts) else "lower",
            seasons=len(amounts),
            least=say(min(amounts)),
            most=say(max(amounts)),
        )


def _disagreements(projection: Projection) -> Iterator[Note]:
    """Between the signal that points highest and the one that points lowest."""
    if len(projection.evidence) < 2:
        return
    low, *_, high = sorted(projection.evidence, key=projection.run_alone)
    least, most = projection.run_alone(low), projection.run_alone(high)
    near = float(np.log(projection.run.median))
    error = np.linalg.norm([projection.evidence[source].spreads(near) for source in (low, high)])
    if np.log(most / least) > DISAGREEMENT * error:
        yield notes.SIGNALS_DISAGREE(high=high.phrase, high_run=most, low=low.phrase, low_run=least)
