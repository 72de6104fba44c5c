"""A projection in words: why it moved, and when to doubt it."""

from collections.abc import Iterator

import numpy as np

from estimates import wording
from estimates.analyses.projection.counts import NEGLIGIBLE
from estimates.analyses.projection.details import Caution
from estimates.analyses.projection.model import Source
from estimates.analyses.projection.projector import Projection
from estimates.analyses.projection.signal_details import COMPARABLE_SEASONS, comparable_seasons
from estimates.core.projection.days import WHOLE_SEASON, date_of, usual_curve

UNCHANGED = 0.02
SILENT_DAYS = 3
MUCH_FILLED = 0.2
# Two signals disagree when they are this many of their joint errors apart.
DISAGREEMENT = 2.5
FORECAST_IN_DOUBT = 0.15
GENERAL_NAMES = {
    "Catch plus escapement": "catch plus escapement",
    "Weirs combined": "the count at the weirs",
    "Mark-recapture": "the mark-recapture estimate",
}


def why_it_moved(now: Projection, then: Projection) -> str:
    before = wording.fish(then.run.median)
    change = now.run.median / max(then.run.median, 1) - 1
    if now.over or (not now.evidence and abs(change) < UNCHANGED):
        return ""
    if abs(change) < UNCHANGED:
        return f"Little changed from {before} a week ago: {_why_steady(now, then)}."
    moved = (
        f"{'Up' if change > 0 else 'Down'} {wording.percent(abs(change))} from {before} a week ago"
    )
    pushes = [(push * np.sign(change), cause) for push, cause in _causes(now, then)]
    push, cause = max(pushes, default=(0, ""))
    if change > 0 and then.run.cdf(now.floor) > 0.3:
        cause = f"{wording.fish(now.floor)} fish have already been counted or caught"
    elif push <= 0:
        return f"{moved}, as the signals are weighed together with another week of the run seen."
    return f"{moved}, mainly because {cause}."


def _why_steady(now: Projection, then: Projection) -> str:
    readings = [{s: e.reading.last for s, e in each.evidence.items()} for each in (now, then)]
    if readings[0] == readings[1]:
        return "no new data have come in"
    return "the week's data have not moved it"


def _causes(now: Projection, then: Projection) -> Iterator[tuple[float, str]]:
    """Each thing that moved the log run, with about how far."""
    start = now.prior.centre if now.prior else float(np.log(max(then.run.median, 1)))
    if now.prior and then.prior:
        push = (start - then.prior.centre) * now.best.prior_weight
        if now.evidence and not then.evidence:
            yield push, "the forecast is now weighed against its own record and past runs"
        else:
            yield push, "more of the forecast run has been caught on its way"
    for source, weight in now.weights.items():
        points, share = now.points_to(source), wording.percent(weight)
        at = wording.fish(points)
        if source not in then.evidence:
            cause = f"{_named(source)} has begun to count, and by itself points to {at}"
            yield weight * (np.log(points) - start), cause
            continue
        pointed, weighed = then.points_to(source), then.weights[source]
        yield (
            weight * np.log(points / pointed),
            f"{_named(source)} had a {'stronger' if points > pointed else 'weaker'} week than "
            f"expected: by itself it now points to {at}, against {wording.fish(pointed)} then",
        )
        yield (
            (weight - weighed) * (np.log(pointed) - start),
            f"{_named(source)}, which by itself points to {at}, now has {share} of the weight, "
            f"against {wording.percent(weighed)} then",
        )


def _named(source: Source) -> str:
    """As it reads inside a sentence. A site keeps its own capitals."""
    if source.kind == "index":
        return f"the {source.name} index"
    return GENERAL_NAMES.get(source.name, f"the {source.name} count")


def cautions(projection: Projection) -> list[Caution]:
    found = [*_about_the_run(projection)]
    if not projection.settled:
        found += _about_the_forecast(projection)
        for source in projection.model.sources:
            found += _about_a_signal(projection, source)
        found += _disagreements(projection)
    return [Caution(title=title, text=text) for title, text in found]


def _about_the_run(projection: Projection) -> Iterator[tuple[str, str]]:
    model, year, median = projection.model, projection.year, projection.run.median
    runs = [run for past, run in model.runs.items() if past < year]
    if projection.settled:
        share = model.bases.share_of_run(model.basis.counts, year)
        if share is not None and model.basis.counts_nearly_run and not model.basis.counts_are_run:
            yield (
                "The final run may differ from the counts",
                f"In recent seasons the counts came to {wording.percent(share)} of the final run.",
            )
        return
    if len(runs) < COMPARABLE_SEASONS:
        yield (
            "Few past seasons",
            f"With {wording.plural(len(runs), 'past run') if runs else 'no past runs'} to learn "
            "from, the range rests mostly on how salmon runs vary in general.",
        )
    elif not min(runs) <= median <= max(runs):
        word, extreme = ("larger", max(runs)) if median > max(runs) else ("smaller", min(runs))
        yield (
            "Outside past experience",
            f"The projection is {word} than any of the {len(runs)} past runs, which reach "
            f"{wording.fish(extreme)}. Its range has not been tested on such a run.",
        )
    if model.basis.counts_overlap:
        yield (
            "The counts add up to more than the run",
            "They did in past seasons, so some fish may be counted twice. Only the largest weir "
            "count is taken as fish already seen.",
        )


def _about_the_forecast(projection: Projection) -> Iterator[tuple[str, str]]:
    """While it stands alone it is taken as issued, whatever its record."""
    model, year, day = projection.model, projection.year, projection.day
    issued, weighed = model.issued(year, day), model.prior(year, day)
    if projection.evidence or not issued or not weighed:
        return
    if abs(weighed.centre - issued.log_run) > FORECAST_IN_DOUBT:
        yield (
            f"The forecast may be {'high' if issued.log_run > weighed.centre else 'low'}",
            "Weighed against past runs and the record of earlier forecasts, it points to "
            f"{wording.fish(float(np.exp(weighed.centre)))}. The projection will start from there "
            "once in-season data count.",
        )


def _about_a_signal(projection: Projection, source: Source) -> Iterator[tuple[str, str]]:
    year, day, name = projection.year, projection.day, _named(source)
    series, past = source.series(year, day), source.before(year)
    if source.kind == "mark-recapture":
        return
    passed = np.cumsum(usual_curve(list(past.values()))) if past else None
    if series is None:
        if passed is not None and year - 1 in past and passed[day] > 2 * NEGLIGIBLE:
            yield (
                f"Nothing from {name} this season",
                f"{wording.percent(passed[day])} of its fish have usually passed by now. "
                "The projection goes without it.",
            )
        return
    to_come = not projection.over if passed is None else passed[series.last] < WHOLE_SEASON
    if day - series.last >= SILENT_DAYS and to_come:
        yield (
            f"No data from {name} for {day - series.last} days",
            f"It is read as it stood on {wording.day(date_of(year, series.last))}; "
            "the days since are not taken as zero.",
        )
    if (filled := series.daily[series.filled].sum()) > MUCH_FILLED * series.total:
        yield (
            f"Much of {name} is filled in",
            f"{wording.percent(filled / series.total)} of its total so far is estimated for "
            f"{wording.plural(int(series.filled.sum()), 'missed day')}.",
        )
    if source not in projection.evidence:
        if not any(earlier in projection.model.runs for earlier in past):
            yield (
                f"{source.name} does not count yet",
                "That takes one earlier season with both its daily data and a final run.",
            )
        return
    if changed := [y for y in source.calibration.signal.changes if year - 2 <= y <= year]:
        yield (
            f"{source.name} changed in {max(changed)}",
            "It has little weight until a few seasons show what the new gear catches.",
        )
    days = slice(series.first, series.last + 1)
    amounts = [daily[days].sum() for daily in comparable_seasons(source, year).values()]
    telling = len(amounts) >= COMPARABLE_SEASONS and projection.evidence[source].usual_share > 0.05
    if telling and not min(amounts) <= series.total <= max(amounts):
        say = wording.fish if source.kind == "counts" else wording.about
        yield (
            "Outside past experience",
            f"At {say(series.total)} so far, {name} is "
            f"{'higher' if series.total > max(amounts) else 'lower'} than in any of {len(amounts)} "
            f"past seasons by this date ({say(min(amounts))} to "
            f"{say(max(amounts))}). Check the data, and lean on the range.",
        )


def _disagreements(projection: Projection) -> Iterator[tuple[str, str]]:
    """Between the signal that points highest and the one that points lowest."""
    if len(projection.evidence) < 2:
        return
    low, *_, high = sorted(projection.evidence, key=projection.points_to)
    near = float(np.log(projection.run.median))
    error = np.linalg.norm([projection.evidence[source].spreads(near) for source in (low, high)])
    if np.log(projection.points_to(high) / projection.points_to(low)) > DISAGREEMENT * error:
        yield (
            "The signals disagree",
            f"By itself {_named(high)} points to {wording.fish(projection.points_to(high))} and "
            f"{_named(low)} to {wording.fish(projection.points_to(low))}, further apart than "
            "their past errors explain.",
        )
