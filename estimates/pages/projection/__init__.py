"""The Season page: the answer in words, then the evidence."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from estimates import wording
from estimates.analyses.projection.details import ProjectionDetails, Quantiles, SignalDetails
from estimates.charts import Ranked, Ranking
from estimates.data.stock import Goal
from estimates.pages.final_runs import final_runs
from estimates.pages.goal_chances import chance_words, is_exact
from estimates.pages.projection import charts
from estimates.pages.rivers import goals_figure, most_at_risk_first, river_cards
from estimates.report import Figure, Report, Section, Shown, Table, Verdict
from estimates.results import Result
from estimates.wording import fish, fish_range, percent

METHOD_NAMES = {
    "best": "Projection",
    "forecast": "Forecast",
    "regression": "Regression",
    "timing": "Run timing",
    "mark-recapture": "Mark-recapture",
}
QUIET_DAYS = 2
MOST_OF_THE_RUN = 0.9


def page(shown: Shown[ProjectionDetails]) -> Report:
    result, details = shown.result, shown.result.details
    best = result.row("run", method="best")
    run = cast(Quantiles, best and best.quantiles)
    final = final_runs([shown.stock], [result.year]).get((shown.stock.pk, result.year))
    closed = final is not None and not shown.replayed
    if closed and not details.weeks:
        return _closed_without_days(shown, run, final)
    return Report(
        headline=_final_headline(shown, final) if closed else _headline(result, details, run),
        lede=_closed_lede(details, run, final) if closed else details.why or _lede(details, run),
        figures=list(_figures(shown, details, run, final if shown.replayed else None)),
        warnings=[
            *_silence(shown, details),
            *(Verdict.of(note) for note in result.typed_notes if note.type.title),
        ],
        sections=[
            *_rivers(details),
            *_fan(shown),
            *_weights(details),
            *_scenarios(details, run),
            *(section for signal in details.signals for section in _signal(signal)),
            *_history(result, final),
            weekly_section(result),
        ],
    )


def _final_headline(shown: Shown[ProjectionDetails], final: int | None) -> str:
    what = shown.stock.get_projects_display().lower()
    return f"The {shown.result.year} {what} was {wording.count(final)}"


def _closed_lede(details: ProjectionDetails, run: Quantiles, final: int | None) -> str:
    if _is_exact(run):
        same = round(run["0.5"]) == final
        return "" if same else f"{wording.count(run['0.5'])} fish were {_seen(details)}."
    return (
        f"That is the final figure on record. Without it, the season's data put the {details.what} "
        f"at {fish(run['0.5'])} (80% range {_range80(run)})."
    )


def _is_exact(run: Quantiles) -> bool:
    return run["0.025"] == run["0.975"]


def _closed_without_days(
    shown: Shown[ProjectionDetails], run: Quantiles, final: int | None
) -> Report:
    result, details = shown.result, shown.result.details
    return Report(
        headline=_final_headline(shown, final),
        lede=(
            f"From {_basis(details)} it would have been forecast at {fish(run['0.5'])} (80% range "
            f"{_range80(run)}). Projecting week by week takes daily catch and effort, or counts."
        ),
        sections=[*_rivers(details), *_history(result, final)],
    )


def weekly_section(result: Result[ProjectionDetails]) -> Section:
    """Every method's figure, newest week first."""
    details = result.details
    rows = charts.weekly_rows(result)
    if not rows:
        return _methods_section(result)
    others = [m for m in METHOD_NAMES if m != "best" and any(method == m for method, _ in rows)]
    lines = []
    for week in details.weeks[::-1]:
        best, *rest = (rows.get((method, week.label)) for method in ("best", *others))
        lines.append(
            [
                week.label,
                wording.day(week.as_of),
                fish(best.estimate if best else None),
                _range80(cast(Quantiles, best.quantiles)) if best else wording.UNKNOWN,
                *(fish(row.estimate if row else None) for row in rest),
            ]
        )
    header = ["Week", "As of", "Projection", "80% range", *(METHOD_NAMES[m] for m in others)]
    text = "Each line uses only what was known then. The single methods are there for comparison."
    ranges = _methods_table(result, "Each method's range", folded=True)
    return Section("By week and method", [Table(header, lines, text_columns=2), ranges], text)


def _methods_section(result: Result[ProjectionDetails]) -> Section:
    return Section("In figures", [_methods_table(result, "", folded=False)])


def _methods_table(result: Result[ProjectionDetails], caption: str, folded: bool) -> Table:
    lines = []
    best = result.row("run", method="best")
    for row in result.rows_by("run", "method"):
        if best and row is not best and row.quantiles == best.quantiles and not folded:
            continue  # before the season, the projection is the forecast
        levels = cast(Quantiles, row.quantiles)
        wide = fish_range(levels["0.025"], levels["0.975"])
        lines.append(
            [METHOD_NAMES[str(row.by["method"])], fish(row.estimate), _range80(levels), wide]
        )
    return Table(["Method", "Run", "80% range", "95% range"], lines, caption, folded=folded)


def _headline(result: Result[ProjectionDetails], details: ProjectionDetails, run: Quantiles) -> str:
    if details.over and _is_exact(run):
        total = wording.count(run["0.5"])
        return f"The {result.year} season is over: {total} fish were {_seen(details)}"
    if details.over:
        when, verb = f"End of the {result.year} season", "estimated"
    elif details.weeks:
        when, verb = f"Week {details.weeks[-1].label}", "projected"
    else:
        when, verb = f"Before the {result.year} season", "forecast"
    figure = f"{fish(run['0.5'])} (80% range {_range80(run)})"
    return f"{when}: the {details.what} is {verb} at {figure}"


def _lede(details: ProjectionDetails, run: Quantiles) -> str:
    if details.preseason:
        return f"No in-season data count yet, so this rests on {_basis(details)} alone."
    if not details.over or _is_exact(run):
        return ""
    if not details.weeks and not details.counted:
        return f"No daily data are on record, so this rests on {_basis(details)} alone."
    shares = [s.usual_share for s in details.signals if s.usual_share is not None]
    if not details.counted and details.newest_date and max(shares, default=1) < MOST_OF_THE_RUN:
        return (
            f"The season is past its usual end, but its data stop on "
            f"{wording.day(details.newest_date)}, so the range is as wide as it was then."
        )
    if not details.counted:
        return "The season's data are all in, but they are no full count, so a range remains."
    count = next((s.so_far for s in details.signals if s.kind == "counts"), None)
    filled = any(any(s.filled) for s in details.signals if s.kind == "counts")
    if count is None:
        return "It rests on the season's counts, and is not final until the season is closed."
    total = f"{fish(count)}, missed days included" if filled else wording.count(count)
    return f"The fish {_seen(details)} came to {total}. It is not final until the season is closed."


def _seen(details: ProjectionDetails) -> str:
    return "counted or caught" if details.caught else "counted"


def _basis(details: ProjectionDetails) -> str:
    name = details.prior_name.lower()
    return f"the {name}" if details.forecast_issued else name


def _figures(
    shown: Shown[ProjectionDetails], details: ProjectionDetails, run: Quantiles, final: int | None
) -> Iterator[Figure]:
    if final:
        label = f"Final {shown.stock.get_projects_display().lower()}"
        yield Figure(label, wording.count(final), "Known later, and not used here")
    if past := details.past_error:
        seasons = wording.plural(past.seasons, "past season")
        note = f"The 80% range held the run in {past.held} of {seasons}"
        when = f"on {wording.day(past.on)}" if past.on else "before the season"
        yield Figure(f"Average error {when}", percent(past.mape), note)
    elif not details.preseason and not details.over:
        yield Figure("Average error on this date", "Not known", "Too few past seasons to tell")
    if shown.goal and (figure := _goal_figure(details, shown.goal)):
        yield figure
    if figure := goals_figure(details.rivers):
        yield figure
    if (before := details.week_ago) and before["0.5"] and not details.over:
        change = wording.change(run["0.5"] / before["0.5"] - 1)
        yield Figure("Since a week ago", change, f"From {fish(before['0.5'])}")
    lead = next((s for s in details.signals if s.key == details.lead_signal), None)
    if lead and lead.usual_share is not None and shown.result.as_of and not details.over:
        label = f"Usually past by {wording.day(shown.result.as_of)}"
        yield Figure(label, percent(lead.usual_share), lead.name)


def _goal_figure(details: ProjectionDetails, goal: Goal) -> Figure | None:
    note, spawners = f"{goal.lower:,} spawners or more", details.spawners
    if not details.trusted:
        return Figure("Chance of the goal", "Not known", "The ranges have missed too often")
    if spawners is None:
        unknown = Figure("Chance of the goal", "Not known", "No catch is on record")
        return unknown if details.catch_unknown else None
    if is_exact(spawners):
        return Figure("Escapement goal", "Missed" if spawners[0] < goal.lower else "Reached", note)
    if not details.over:
        none_yet = details.catch_unknown or details.harvested == 0
        note += ", if none are caught" if none_yet else ", if no more are caught"
    return Figure("Chance of the goal", chance_words(spawners, goal)["met"].capitalize(), note)


def _silence(shown: Shown[ProjectionDetails], details: ProjectionDetails) -> Iterator[Verdict]:
    today, newest = shown.stock.today(), details.newest_date
    current = shown.result.year == shown.stock.this_season()
    if newest and current and not details.over and not shown.replayed:
        age = (today - newest).days
        if age > QUIET_DAYS:
            text = f"This projection stands at {wording.day(newest)}."
            yield Verdict("warn", f"The newest data are {age} days old.", text)


def _rivers(details: ProjectionDetails) -> Iterator[Section]:
    if not (rivers := details.rivers):
        return
    ahead = not all(river.finished for river in rivers)
    text = "The escapement that each will come to, with the usual fishing from now on."
    title = "Each river" if len(rivers) > 1 else "The river's escapement"
    yield Section(title, [river_cards(most_at_risk_first(rivers))], text if ahead else "")


def _fan(shown: Shown[ProjectionDetails]) -> Iterator[Section]:
    if chart := charts.fan_chart(shown.result, shown.goal):
        yield Section("The projection, week by week", [chart])


def _history(result: Result[ProjectionDetails], final: int | None) -> Iterator[Section]:
    if chart := charts.history_chart(result, final):
        yield Section("Beside past seasons", [chart])


def _weights(details: ProjectionDetails) -> Iterator[Section]:
    parts = [(details.prior_name, details.prior_weight, details.prior_median)]
    parts += [(s.name, s.weight, s.run_alone) for s in details.signals]
    if details.counted:
        return
    if details.preseason or not any(weight for _, weight, _ in parts[1:]):
        return
    bars = [Ranked(name, weight, percent(weight)) for name, weight, _ in parts]
    alone = [[name, fish(run)] for name, _, run in parts if run]
    floor = details.counted_and_caught
    note = f"The run cannot be below the {fish(floor)} already {_seen(details)}." if floor else ""
    table = Table(["Signal", "Projection from it alone"], alone, note=note)
    text = "Each has weight by how well it has foretold this run, on this date."
    half = bool(details.scenarios)
    yield Section("What it rests on", [Ranking(bars, maximum=1), table], text, half)


def _scenarios(details: ProjectionDetails, run: Quantiles) -> Iterator[Section]:
    if not (scenarios := details.scenarios):
        return
    seasons = sum(each.seasons for each in scenarios)
    lines = [
        [
            _timing(each.days_late),
            fish(each.quantiles["0.5"]),
            _range80(each.quantiles),
            f"{each.seasons} of {seasons}",
        ]
        for each in scenarios
    ]
    table = Table(["Timing", "Run", "80% range", "Past seasons like this"], lines)
    text = "A small early run and a large late one look alike at first."
    medians = [each.quantiles["0.5"] for each in scenarios]
    if medians[0] < run["0.5"] < medians[-1] and medians == sorted(medians):
        days = round(np.interp(run["0.5"], medians, [each.days_late for each in scenarios]))
        text += f" The projection weighs every timing, and is like a run {_timing(days).lower()}."
    yield Section("If the run is early or late", [table], text, half=True)


def _timing(days_late: int) -> str:
    if days_late == 0:
        return "On time"
    return f"{wording.plural(abs(days_late), 'day')} {'late' if days_late > 0 else 'early'}"


def _signal(signal: SignalDetails) -> Iterator[Section]:
    if signal.daily:
        yield Section(f"{signal.name}, so far", [charts.cumulative_chart(signal)], half=True)
        yield Section(f"{signal.name}, by day", [charts.daily_chart(signal)], half=True)


def _range80(levels: Quantiles) -> str:
    return fish_range(levels["0.1"], levels["0.9"])
