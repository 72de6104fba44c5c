"""The projection's Result: every method now and in each week so far, and what its page shows."""

from collections.abc import Iterator
from contextlib import suppress

from estimates.analyses.projection import notes
from estimates.analyses.projection.details import (
    ProjectionDetails,
    ProjectionSummary,
    RiverSummary,
    WeekDetails,
)
from estimates.analyses.projection.explanation import why_it_moved
from estimates.analyses.projection.final_count import tally_of
from estimates.analyses.projection.lateness import WEEK, scenarios
from estimates.analyses.projection.methods import Comparison, Methods, MethodSettings, quantiles_of
from estimates.analyses.projection.projector import Projection
from estimates.analyses.projection.rivers import River, river_notes, rivers_of, unused_goal_notes
from estimates.analyses.projection.season import Season
from estimates.analyses.projection.signal_details import describe_signal
from estimates.analyses.projection.spawners import Spawners
from estimates.analyses.projection.track_record import past_runs
from estimates.analyses.projection.warnings import season_warnings
from estimates.core.errors import CannotEstimateError
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs
from estimates.data.weeks import Week, week_key
from estimates.data.whose_fish import whose_fish
from estimates.notes import DECLINED, Note
from estimates.results import Findings, Row

# A goal is drawn against the run only while the run less the catch is this near the spawners.
SAME_SPAWNERS = 0.05


def compute(inputs: Inputs, settings: MethodSettings) -> Findings:
    season = Season(inputs)
    projector, year = season.projector, season.year
    methods, week_days = Methods(projector, settings), _weeks(season)
    projector.tagging.prepare(year, [day for _, day in week_days])
    today = methods.compare(season.projection)
    rows = [methods.row(run, {"method": name}) for name, run in today.runs.items()]
    weeks = []
    for week, day in week_days:
        with suppress(CannotEstimateError):
            then = today if day == season.day else methods.compare(projector.replay(year, day))
            rows += [
                methods.row(run, {"method": name, "week": week_key(week.label)})
                for name, run in then.runs.items()
            ]
            weeks.append(
                WeekDetails(week.label, week.start, week.end, inputs.calendar.date_of(year, day))
            )
    spawners, rivers = season.spawners(), rivers_of(season)
    details = _details(season, today, weeks, spawners, rivers)
    return Findings(
        rows=rows + _supporting_rows(season, today, details) + _river_rows(methods, rivers),
        notes=[*_notes(season, today, details), *river_notes(rivers)],
        details=details,
        summary=_summary(season, details, spawners),
        as_of=season.as_of,
    )


def _weeks(season: Season) -> list[tuple[Week, int]]:
    """Each with the day it is projected on. They stop with the data once the season is over."""
    if season.span is None:
        return []
    calendar, year = season.inputs.calendar, season.year
    last = min(season.span[1], season.day) if season.projection.over else season.day
    dates = calendar.date_of(year, season.span[0]), calendar.date_of(year, last)
    weeks = season.inputs.stock.weeks_between(*dates)
    return [(week, min(calendar.day_in(year, week.end), season.day)) for week in weeks]


def _week_ago(season: Season) -> Projection | None:
    calendar = season.inputs.calendar
    days = calendar.real_days(season.year, 0, season.day)
    if season.span is not None and len(days) > WEEK:
        with suppress(CannotEstimateError):
            return season.projector.replay(season.year, days[-1 - WEEK])
    return None


def _details(
    season: Season,
    today: Comparison,
    weeks: list[WeekDetails],
    spawners: Spawners | None,
    rivers: list[River],
) -> ProjectionDetails:
    now, then, year = season.projection, _week_ago(season), season.year
    model, forecast = now.model, today.runs.get("forecast")
    why, why_tells_catch = why_it_moved(now, then) if then else ("", False)
    return ProjectionDetails(
        what=season.what,
        weeks=weeks,
        forecast=quantiles_of(forecast) if forecast else None,
        forecast_name=model.forecast_name(year),
        forecast_issued=model.issued(year, None) is not None,
        prior_name=model.prior_name(year) if now.evidence else model.forecast_name(year),
        prior_weight=now.best.prior_weight,
        prior_median=now.prior.distribution().median if now.prior else None,
        signals=[
            describe_signal(now, source)
            for source in model.sources
            if source.reading(year, now.last_day_read)
            or (source.kind != "mark-recapture" and source.before(year))
        ],
        lead_signal=today.source.key if today.source else None,
        week_ago=quantiles_of(then.run) if then else None,
        why=why,
        why_tells_catch=why_tells_catch,
        scenarios=scenarios(now),
        past_error=season.past_error,
        past_runs=sorted(past_runs(model, year).items()),
        caught=harvest(season.inputs, tally_of(model.bases, model.basis).fisheries, year).reported,
        counted_and_caught=now.floor,
        harvested=_harvested(season, spawners),
        spawners=spawners.outcomes().astype(int).tolist() if spawners else None,
        catch_unknown=season.catch_unknown and (not spawners or spawners.source == "run"),
        newest_date=season.newest,
        preseason=not now.evidence and not now.over,
        over=now.over,
        counted=now.counted,
        trusted=season.trusted,
        rivers=[river.details for river in rivers],
    )


def _harvested(season: Season, spawners: Spawners | None) -> float | None:
    if spawners is None or season.harvested is None:
        return None
    run = season.projection.run.median if season.final is None else season.final
    apart = abs(max(run - season.harvested, 0) - spawners.distribution.median)
    return season.harvested if apart <= SAME_SPAWNERS * spawners.distribution.median else None


def _summary(
    season: Season, details: ProjectionDetails, spawners: Spawners | None
) -> ProjectionSummary:
    return ProjectionSummary(
        as_of=season.as_of,
        week=season.inputs.stock.week_of(season.as_of).label if season.as_of else None,
        what=details.what,
        quantiles=quantiles_of(season.projection.run),
        week_ago=details.week_ago["0.5"] if details.week_ago else None,
        over=details.over,
        preseason=details.preseason,
        harvested=details.harvested if details.trusted else None,
        spawners=quantiles_of(spawners.distribution) if spawners and details.trusted else None,
        rivers=RiverSummary.of_each(details.rivers),
    )


def _supporting_rows(season: Season, today: Comparison, details: ProjectionDetails) -> list[Row]:
    rows = []
    if today.line and today.line.r_squared is not None:
        rows.append(Row("r_squared", today.line.r_squared, {"method": "regression"}))
    rows.append(Row("prior_weight", details.prior_weight))
    for signal in details.signals:
        if signal.so_far is not None:
            rows.append(Row("cumulative", signal.so_far, {"signal": signal.key}))
            rows.append(Row("weight", signal.weight, {"signal": signal.key}))
    if season.projection.floor:
        rows.append(Row("counted_and_caught", season.projection.floor))
    return rows


def _river_rows(methods: Methods, rivers: list[River]) -> list[Row]:
    return [
        methods.row(river.escapement, {"site": river.details.site}, "escapement")
        if river.escapement
        else Row("escapement", None, {"site": river.details.site})
        for river in rivers
    ]


def _notes(season: Season, today: Comparison, details: ProjectionDetails) -> Iterator[Note]:
    now, year = season.projection, season.year
    if season.of_counts and now.model.basis.counts.on_their_way:
        yield notes.OF_PASSAGE(name=now.model.basis.counts.name)
        if len(season.projector.observations.passages) > 1:
            yield notes.LEAD_PASSAGE()
    elif season.of_counts:
        yield notes.OF_COUNTS(what=details.what)
    elif share := now.model.basis.counts_share:
        inferred = now.model.runs.keys() - season.projector.bases.final_runs.keys()
        if inferred and not now.counted:
            yield notes.RUNS_FROM_COUNTS(seasons=len(inferred), share=share)
    yield from whose_fish(season.inputs)
    for site, power in now.model.basis.share_powers:
        if power < 1 and any(source.key == site.slug for source in now.evidence):
            say = "half their weight" if power else "no weight"
            yield notes.SHARES_UNPROVEN(name=site.name, say=say)
    if now.held_to_forecast:
        yield notes.HELD_TO_FORECAST(week=season.inputs.stock.first_inseason_week)
    if details.forecast_issued and now.model.fisheries_outside:
        caught = now.model.caught_outside(year, None)
        yield notes.FORECAST_LESS_CATCH(what=details.what, caught=caught)
    for signal in details.signals:
        if missed := sum(signal.filled):
            yield notes.DAYS_FILLED(name=signal.name, days=missed)
    if not now.counted:
        yield from (DECLINED(reason=refusal) for refusal in today.refusals)
    if any(river.spawners and not river.finished for river in details.rivers):
        yield notes.RIVERS_USUAL_FISHING()
    yield from unused_goal_notes(season.inputs)
    yield from season_warnings(season)
