"""Replaying past seasons through the projection's own code."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from estimates.analyses.hindcast.details import DateDetails, HindcastDetails, MethodComparison
from estimates.analyses.hindcast.rivers import river_rows, rivers_to_replay
from estimates.analyses.projection import (
    METHODS,
    SEASONS_TO_LEARN,
    Accuracy,
    Methods,
    MethodSettings,
    Projector,
    final_runs,
    scored_against,
)
from estimates.core.arrays import Floats
from estimates.core.errors import CannotEstimateError
from estimates.core.projection.days import usual_curve
from estimates.core.projection.distribution import RunDistribution
from estimates.data.calendar import LEAP_YEAR, Calendar
from estimates.data.inputs import Inputs
from estimates.data.records import Run
from estimates.notes import NoteType
from estimates.options import setting
from estimates.results import Findings, Row

# The usual dates run from when this much of the run has passed until this much is left.
EDGE = 0.02
CLEARLY_LOWER = 0.95
REVISED = NoteType(
    "revised",
    "Final runs and daily records are as they stand today. Either may have been revised since the "
    "season, which would flatter every method a little.",
)
ISSUED_ONLY = NoteType(
    "issued-only", "The forecast is scored on the {seasons} seasons for which one was issued."
)
AGAINST_TOTAL = NoteType(
    "against-total",
    "An issued forecast is of the total run, so while it stands alone it is scored against the "
    "total run, and not the {what}.",
)

# By method, then by year and date: a projection and what it turned out to be.
Cases = dict[str, dict[tuple[int, str], tuple[RunDistribution, float]]]


@dataclass(frozen=True)
class HindcastSettings(MethodSettings):
    dates: tuple[str, ...] = setting(
        (), "Dates", "As in 06-10,06-17; usually the end of each statistical week.", online=30
    )
    rivers: bool = setting(False, "Each river too", "For several weirs, or one with its own goal.")


def compute(inputs: Inputs, settings: HindcastSettings) -> Findings:
    """Given a year, the seasons up to and including it."""
    calendar = inputs.calendar
    days = sorted({_parse(calendar, text) for text in settings.dates})
    on_record = [record.year for table in inputs.tables.values() for record in table[-1:]]
    newest = inputs.year or max(on_record, default=LEAP_YEAR)
    projector = Projector(inputs, newest + 1)
    finals = final_runs(projector)
    if not finals:
        raise CannotEstimateError(
            f"A track record needs {SEASONS_TO_LEARN + 1} seasons with a final run: "
            f"{SEASONS_TO_LEARN} to learn from and one to project."
        )
    model = projector.model(max(finals))
    signals = [source.before(newest + 1) for source in model.sources]
    curves = [usual_curve(list(seasons.values())) for seasons in signals if seasons]
    days = days or _week_ends(inputs, newest, curves)

    methods, rows = Methods(projector, settings), []
    cases: Cases = defaultdict(dict)
    for year, final in finals.items():
        rows.append(Row("final_run", final, {"year": year}))
        projector.tagging.prepare(year, days)
        for day in days:
            when = calendar.month_day(day)
            with suppress(CannotEstimateError):
                then = projector.replay(year, day)
                for name, run in methods.compare(then).runs.items():
                    rows.append(methods.row(run, {"year": year, "date": when, "method": name}))
                    if truth := scored_against(then, name, final):
                        cases[name][year, when] = run, truth
    issued = {run.year for run in inputs.records(Run) if run.forecast} & set(finals)
    notes = [REVISED()]
    if len(issued) >= SEASONS_TO_LEARN and model.basis.forecast_applies:
        cases["forecast"] = {
            key: case for key, case in cases["forecast"].items() if key[0] in issued
        }
        notes += [ISSUED_ONLY(seasons=len(issued))] if issued != set(finals) else []
    if any(
        truth != finals[year] for own in cases.values() for (year, _), (_, truth) in own.items()
    ):
        notes.append(AGAINST_TOTAL(what=model.basis.what))

    dates = [calendar.month_day(day) for day in days]
    details = HindcastDetails(
        what=model.basis.what,
        dates=[
            DateDetails(
                date=when,
                on=calendar.date_of(LEAP_YEAR, day),
                usual_share=min(float(curves[0][: day + 1].sum()), 1) if curves else None,
                outcomes={y: truth for (y, at), (_, truth) in cases["best"].items() if at == when},
            )
            for day, when in zip(days, dates, strict=True)
        ],
        comparisons=[
            _compared(cases, name, dates)
            for name in METHODS[1:]
            if cases[name].keys() & cases["best"].keys()
        ],
        has_rivers=bool(rivers_to_replay(inputs)),
    )
    rows += _accuracy_rows(cases, dates)
    rows += river_rows(projector, methods, days) if settings.rivers else ()
    return Findings(rows=rows, notes=notes, details=details)


def _accuracy_rows(cases: Cases, dates: list[str]) -> list[Row]:
    """By method, and by date and method."""
    rows = []
    for name in filter(cases.get, METHODS):
        groups = [({"method": name}, list(cases[name].values()))]
        for when in dates:
            on_date = [case for (_, at), case in cases[name].items() if at == when]
            groups += [({"date": when, "method": name}, on_date)] if on_date else []
        for by, group in groups:
            rows += [Row(what, figure, by) for what, figure in vars(Accuracy.of(group)).items()]
    return rows


def _compared(cases: Cases, name: str, dates: list[str]) -> MethodComparison:
    def both(keys: list[tuple[int, str]]) -> list[Accuracy]:
        return [Accuracy.of([cases[method][key] for key in keys]) for method in (name, "best")]

    shared, lost = [key for key in cases[name] if key in cases["best"]], []
    for when in dates:
        if on_date := [key for key in shared if key[1] == when]:
            other, best = both(on_date)
            lost += [when] if other.score < CLEARLY_LOWER * best.score else []
    other, best = both(shared)
    return MethodComparison(
        method=name,
        cases=other.cases,
        mape=other.mape,
        best_mape=best.mape,
        score=other.score,
        best_score=best.score,
        dates_lost=lost,
    )


def _week_ends(inputs: Inputs, year: int, curves: list[Floats]) -> list[int]:
    """Of the newest season's weeks. With no daily data there is only the preseason to judge."""
    if not curves:
        return [0]
    passed = np.cumsum(curves, axis=1)
    first = int(np.argmax(passed.max(axis=0) >= EDGE))
    last = int(np.argmax(passed.min(axis=0) >= 1 - EDGE))
    calendar = inputs.calendar
    dates = calendar.date_of(year, first), calendar.date_of(year, last)
    ends = [calendar.day_in(year, week.end) for week in inputs.stock.weeks_between(*dates)]
    # On the window's last day there is nothing left to project.
    return [day for day in ends if not calendar.is_last(year, day)] or ends


def _parse(calendar: Calendar, text: str) -> int:
    day = None
    if parts := re.fullmatch(r"(\d\d?)-(\d\d?)", text):
        with suppress(ValueError):
            day = date(LEAP_YEAR, int(parts[1]), int(parts[2]))
    if day is None:
        raise CannotEstimateError(f'dates: "{text}" is not a month and day, such as 06-17.')
    if not calendar.holds(day):
        raise CannotEstimateError(f'dates: "{text}" is outside the season, {calendar}.')
    return calendar.day_of(day)
