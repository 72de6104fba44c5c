"""The charts of the weir page, drawn from one weir's stored details."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Literal

from estimates.analyses.weir.details import Weir
from estimates.charts import Axis, Band, Bars, Chart, Line, Points, Rule
from estimates.charts.marks import Mark
from estimates.data.stock import Goal
from estimates.pages.goal_verdict import goal_mark
from estimates.results import Row

DATES = Axis(kind="date")


def daily_chart(weir: Weir) -> Chart:
    days = list(zip(weir.fish, weir.filled, strict=True))
    marks = _past_seasons(weir, "daily")
    counted = [None if missed else fish for fish, missed in days]
    filled = [fish if missed else None for fish, missed in days]
    if any(filled):
        marks.append(Bars(weir.dates, filled, "Filled in", "main", hollow=True))
    marks.append(Bars(weir.dates, counted, "Counted", "accent"))
    if weir.refusal and (missed := [d for d, m in zip(weir.dates, weir.filled, strict=True) if m]):
        marks.append(Points(missed, [0] * len(missed), "Not counted", "past", hollow=True))
    return Chart("Fish past the site each day", marks, DATES, Axis(f"{_fish(weir)} a day"))


def cumulative_chart(weir: Weir, goal: Goal | None) -> Chart:
    dates, missed = weir.dates, weir.filled
    marks = (
        [goal_mark(goal), *_past_seasons(weir, "cumulative")]
        if goal
        else _past_seasons(weir, "cumulative")
    )
    passed = list(accumulate(fish or 0 for fish in weir.fish))
    if weir.refusal:
        marks.append(Line(dates, passed, "Counted alone", "accent"))
    else:
        # A day's rise runs from the day before, so each stretch takes in the point before it.
        ends = list(zip(passed, missed, [*missed[1:], missed[-1]], strict=True))
        counted = [None if today and tomorrow else fish for fish, today, tomorrow in ends]
        marks.append(Line(dates, counted, "Counted", "accent"))
        if any(missed):  # on top, or the counted line would hide a gap of one day
            filled = [fish if today or tomorrow else None for fish, today, tomorrow in ends]
            marks.append(Line(dates, filled, "Filled in", "main", dashed=True))
    return Chart("Fish past the site to date", marks, DATES, Axis(f"{_fish(weir)} to date"))


def _fish(weir: Weir) -> str:
    return "Fish of this stock" if weir.all_fish else "Fish"


def _past_seasons(weir: Weir, series: Literal["daily", "cumulative"]) -> list[Mark]:
    if not (band := weir.band):
        return []
    lower, middle, upper = band.daily if series == "daily" else band.cumulative
    dates = band.dates
    return [
        Band(dates, lower, upper, f"Middle 80% of {band.seasons} earlier seasons"),
        Line(dates, middle, "Median of earlier seasons", "past", thin=True),
    ]


def seasons_chart(weir: Weir, goal: Goal | None) -> Chart:
    seasons = weir.seasons
    years, counted = [s.year for s in seasons], [s.counted for s in seasons]
    totals = [s.passage.estimate for s in seasons]
    filled = [
        total and (total - n if total - n >= 0.5 else None)
        for total, n in zip(totals, counted, strict=True)
    ]
    marks: list[Mark] = [goal_mark(goal)] if goal else []
    if None in totals:
        least = [n if total is None else None for total, n in zip(totals, counted, strict=True)]
        marks.append(Bars(years, least, "A minimum: too much missed", "past"))
    if any(filled):
        marks.append(Bars(years, filled, "Filled in", "main", hollow=True, base=counted))
    if seasons[-1].in_progress and totals[-1] is not None:
        marks.append(Bars(years[-1:], counted[-1:], "Counted so far", "third"))
        totals[-1] = None
    known = [None if total is None else n for total, n in zip(totals, counted, strict=True)]
    marks.append(Bars(years, known, "Counted", "accent"))
    return Chart("Passage in each season", marks, Axis(kind="year"), Axis(_fish(weir)))


def expansion_chart(factors: Mapping[int, Row], usual: float) -> Chart:
    rows = factors.values()
    points = Points(
        list(factors),
        [row.estimate for row in rows],
        "Expansion factor",
        lower=[row.lower for row in rows],
        upper=[row.upper for row in rows],
    )
    marks: list[Mark] = [Rule("Geometric mean", y=usual), points]
    return Chart(
        "Expansion factor by year", marks, Axis(kind="year"), Axis("Spawners per fish counted")
    )
