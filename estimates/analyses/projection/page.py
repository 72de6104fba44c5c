"""The Season page: the answer in words, then the evidence."""

from collections.abc import Iterator
from datetime import date
from typing import cast

import numpy as np

from estimates import wording
from estimates.analyses.projection import charts
from estimates.analyses.projection.details import Details, Quantiles, SignalDetails
from estimates.charts import Ranked, Ranking
from estimates.pages.final_runs import final_runs
from estimates.report import Figure, Paragraph, Report, Section, Shown, Table, Verdict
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


def season_page(shown: Shown) -> Report:
    result, details = shown.result, cast(Details, shown.result.details)
    best = result.row("run", method="best")
    run = cast(Quantiles, best and best.quantiles)
    return Report(
        headline=_headline(result, details, run),
        lede=details["why"] or _lede(details),
        figures=list(_figures(shown, details, run)),
        warnings=[
            *_silence(shown, details),
            *(Verdict("warn", f"{each['title']}.", each["text"]) for each in details["warnings"]),
        ],
        sections=[
            *_fan(shown),
            *_weights(details),
            *_scenarios(details),
            *(section for signal in details["signals"] for section in _signal(signal)),
            weekly_section(result),
        ],
    )


def weekly_section(result: Result) -> Section:
    """Every method's figure, newest week first."""
    details = cast(Details, result.details)
    rows = charts.weekly_rows(result)
    if not rows:
        return _methods_section(result)
    others = [m for m in METHOD_NAMES if m != "best" and any(method == m for method, _ in rows)]
    lines = []
    for week in details["weeks"][::-1]:
        best, *rest = (rows.get((method, week["label"])) for method in ("best", *others))
        lines.append(
            [
                week["label"],
                wording.day(week["as_of"]),
                fish(best.estimate if best else None),
                _range80(cast(Quantiles, best.quantiles)) if best else wording.UNKNOWN,
                *(fish(row.estimate if row else None) for row in rest),
            ]
        )
    header = ["Week", "As of", "Projection", "80% range", *(METHOD_NAMES[m] for m in others)]
    text = "Each line uses only what was known then. The single methods are there for comparison."
    ranges = _methods_table(result, "Each method's range", folded=True)
    return Section("By week and method", [Table(header, lines, text_columns=2), ranges], text)


def _methods_section(result: Result) -> Section:
    return Section("By method", [_methods_table(result, "", folded=False)])


def _methods_table(result: Result, caption: str, folded: bool) -> Table:
    lines = []
    for row in result.rows_by("run", "method"):
        levels = cast(Quantiles, row.quantiles)
        wide = fish_range(levels["0.025"], levels["0.975"])
        lines.append(
            [METHOD_NAMES[str(row.by["method"])], fish(row.estimate), _range80(levels), wide]
        )
    return Table(["Method", "Run", "80% range", "95% range"], lines, caption, folded=folded)


def _headline(result: Result, details: Details, run: Quantiles) -> str:
    if details["over"] and run["0.1"] == run["0.9"]:
        return f"The {result.year} season is over: the {details['what']} was {fish(run['0.5'])}"
    if details["over"]:
        when, verb = f"End of the {result.year} season", "estimated"
    elif details["weeks"]:
        when, verb = f"Week {details['weeks'][-1]['label']}", "projected"
    else:
        when, verb = f"Before the {result.year} season", "forecast"
    figure = f"{fish(run['0.5'])} (80% range {_range80(run)})"
    return f"{when}: the {details['what']} is {verb} at {figure}"


def _lede(details: Details) -> str:
    if details["preseason"]:
        return f"No in-season data count yet, so this rests on: {details['prior_name'].lower()}."
    return ""


def _figures(shown: Shown, details: Details, run: Quantiles) -> Iterator[Figure]:
    if final := final_runs([shown.stock], [shown.result.year]).get(
        (shown.stock.pk, shown.result.year)
    ):
        label = f"Final {shown.stock.get_projects_display().lower()}"
        yield Figure(label, wording.count(final), "Recorded after the season, and not used here")
    if past := details["past_error"]:
        held = round(past["coverage_80"] * past["seasons"])
        seasons = wording.plural(past["seasons"], "past season")
        note = f"The 80% range held the run in {held} of {seasons}"
        yield Figure("Usual miss on this date", percent(past["mape"]), note)
    elif not details["preseason"] and not details["over"]:
        yield Figure("Usual miss on this date", "Not known", "Too few past seasons to tell")
    if (goal := shown.goal) and (harvested := details["harvested"]) is not None:
        short = np.mean(np.array(details["fine_quantiles"]) - harvested < goal.lower)
        catch = "with no further catch" if harvested else "before any catch"
        note = f"At least {goal.lower:,} spawners, {catch}"
        yield Figure(
            "Chance of reaching the goal", wording.chance(float(1 - short)).capitalize(), note
        )
    if (before := details["week_ago"]) and before["0.5"]:
        change = wording.change(run["0.5"] / before["0.5"] - 1)
        yield Figure("Since a week ago", change, f"From {fish(before['0.5'])}")
    lead = next((s for s in details["signals"] if s["key"] == details["lead_signal"]), None)
    if lead and lead["usual_share"] is not None and shown.result.as_of:
        label = f"Usually past by {wording.day(shown.result.as_of)}"
        yield Figure(label, percent(lead["usual_share"]), lead["name"])


def _silence(shown: Shown, details: Details) -> Iterator[Verdict]:
    today, newest = shown.stock.today(), details["newest_date"]
    if newest and shown.result.year == today.year and not details["over"] and not shown.replayed:
        age = (today - date.fromisoformat(newest)).days
        if age > QUIET_DAYS:
            text = f"This projection stands at {wording.day(newest)}."
            yield Verdict("warn", f"The newest data are {age} days old.", text)


def _fan(shown: Shown) -> Iterator[Section]:
    if chart := charts.fan_chart(shown.result, shown.goal):
        yield Section("The projection, week by week", [chart])


def _weights(details: Details) -> Iterator[Section]:
    parts = [(details["prior_name"], details["prior_weight"], details["prior_points_to"])]
    parts += [(s["name"], s["weight"], s["points_to"]) for s in details["signals"]]
    if details["preseason"] or not any(weight for _, weight, _ in parts[1:]):
        return
    bars = [
        Ranked(name, weight, percent(weight) + (f" · {fish(alone)}" if alone else ""))
        for name, weight, alone in parts
    ]
    blocks: list[Ranking | Paragraph] = [Ranking(bars, maximum=1)]
    if floor := details["counted_and_caught"]:
        blocks.append(
            Paragraph(f"The run cannot be below the {fish(floor)} already counted or caught.")
        )
    text = "The weight each has, and the run it points to by itself."
    yield Section("What it rests on", blocks, text, half=True)


def _scenarios(details: Details) -> Iterator[Section]:
    lines = [
        [_timing(each["days_late"]), fish(each["quantiles"]["0.5"]), _range80(each["quantiles"])]
        for each in details["scenarios"]
    ]
    if lines:
        text = "A small early run and a large late one look alike at first."
        table = Table(["Timing", "Run", "80% range"], lines)
        yield Section("If the run is early or late", [table], text, half=True)


def _timing(days_late: int) -> str:
    if days_late == 0:
        return "On time"
    return f"{wording.plural(abs(days_late), 'day')} {'late' if days_late > 0 else 'early'}"


def _signal(signal: SignalDetails) -> Iterator[Section]:
    if signal["daily"]:
        yield Section(f"{signal['name']}, so far", [charts.cumulative_chart(signal)], half=True)
        yield Section(f"{signal['name']}, by day", [charts.daily_chart(signal)], half=True)


def _range80(levels: Quantiles) -> str:
    return fish_range(levels["0.1"], levels["0.9"])
