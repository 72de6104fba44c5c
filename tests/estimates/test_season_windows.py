"""A season window moves with its river, and cuts one run from the next."""

import csv
import re
from datetime import date, timedelta
from functools import cache

import pytest

from estimates.analysis import all_analyses
from estimates.core.errors import CannotEstimateError
from estimates.data.inputs import Inputs
from estimates.data.records import CwtRecovery, CwtRelease, Run, StockShare, WeirCount
from estimates.data.seasons import is_over
from estimates.data.tables import from_json
from tests.pinned.cases import snapshot
from tests.shared_data import shared
from tests.simulated_seasons import MID_RUN, YEAR, river
from tests.weir_seasons import STOCK, WEIR

MOVE = timedelta(200)
SUMMER = ("05-01", "09-30")
WINTER = ("11-17", "04-18")  # 200 days later
DAM = STOCK | {"sites": [WEIR]}


def run(name, description, rows, year=None, as_of=None, today=None, **settings):
    analysis = all_analyses()[name]
    inputs = Inputs.build(description, rows, year, as_of, today)
    return analysis.run(inputs, analysis.settings(**settings))


def moved(rows):
    return {
        kind: [row | {"date": row["date"] + MOVE} if row.get("date") else row for row in table]
        for kind, table in rows.items()
    }


def figures(result):
    """Of every row that is not of one week, and is not itself a date."""
    found = {}
    for row in result.rows:
        by = {name: value for name, value in row.by.items() if name != "date"}
        if not {"week", "period", "percent"} & set(by):
            for part in ("estimate", "se", "lower", "upper"):
                if (figure := getattr(row, part)) is not None:
                    found[row.quantity, *sorted(by.items()), part] = figure
    return found


@cache
def whole_river():
    kinds = ("runs", "returns_by_age", "catch_effort", "harvests", "weir_counts", "surveys")
    kinds += ("samples", "tag_releases", "tag_recoveries", "inspections")
    return river(kinds, past=6)


def both(name, year=YEAR, as_of=None, dates=(), **settings):
    """In summer, and 200 days later."""
    description, rows = whole_river()
    for window, table, move in ((SUMMER, rows, timedelta(0)), (WINTER, moved(rows), MOVE)):
        if dates:
            settings["dates"] = tuple(f"{day + move:%m-%d}" for day in dates)
        stock = description | {"season": window, "season_named_for": "start"}
        yield run(name, stock, table, year, as_of and as_of + move, **settings)


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("projection", {"as_of": MID_RUN, "replicates": 200}),
        ("projection", {"as_of": date(YEAR, 3, 1), "replicates": 200}),
        ("advice", {"as_of": MID_RUN}),
        ("hindcast", {"dates": [MID_RUN], "replicates": 200}),
        ("weir", {}),
        ("weir", {"as_of": MID_RUN}),
        ("mark-recapture", {"replicates": 200}),
        ("mark-recapture", {"as_of": MID_RUN, "replicates": 200}),
        ("composition", {"strata": "size-classes"}),
        ("sample-size", {"as_of": MID_RUN}),
        ("surveys", {"year": None}),
        ("forecast", {}),
    ],
)
def test_moving_a_river_by_200_days_changes_no_estimate(name, asked):
    summer, winter = map(figures, both(name, **asked))
    assert any(summer.values())
    assert winter == pytest.approx(summer, rel=1e-6)


def reported(case):
    kept = snapshot(case)
    rows = {kind: from_json(kind, table) for kind, table in kept["records"].items()}
    return kept["description"], rows, kept["year"]


@pytest.mark.parametrize("name", ["cwt", "mixed-stock", "spawner-recruit"])
def test_nor_does_it_change_those_of_the_agency_reports(name):
    def later(week):  # 29 weeks
        return str((int(week[0]) + 28) % 53 + 1)

    description, rows, year = reported(name)
    winter = moved(rows)
    for kind in {"cwt_samples", "cwt_recoveries"} & set(rows):
        winter[kind] = [r | {"period": re.sub(r"\d+", later, r["period"])} for r in winter[kind]]
    stock = description | {"season_named_for": "start"}
    summer = run(name, stock | {"season": ("04-01", "12-31")}, rows, year)
    winter = run(name, stock | {"season": ("10-18", "07-19")}, winter, year)
    assert any(figures(summer).values())
    assert figures(winter) == pytest.approx(figures(summer), rel=1e-6)


def test_the_weeks_of_a_winter_projection_run_on_across_new_year():
    description, rows = river(past=5)
    stock = description | {"season": WINTER, "season_named_for": "start", "first_inseason_week": 51}
    result = run("projection", stock, moved(rows), as_of=date(YEAR + 1, 1, 9), replicates=200)
    weeks = [
        row.by["week"]
        for row in result.rows_by("run", "method", "week")
        if row.by["method"] == "best"
    ]
    assert (result.year, weeks) == (YEAR, [49, 50, 51, 52, 53, 1, 2])
    first, second, *rest = (result.row("run", method="best", week=n).estimate for n in weeks)
    assert first == second not in rest  # the forecast stands alone until week 51, and not again


def steady(first, last, fish=100):
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return [{"date": day, "site": "weir", "count": fish} for day in days]


@pytest.mark.parametrize("past", [0, 4])
@pytest.mark.parametrize("today", [date(2024, 7, 31), date(2024, 8, 1), date(2024, 11, 30)])
def test_a_window_that_cuts_a_run_is_complete_at_its_last_day(past, today):
    years = range(2024 - past, 2025)
    counts = [day for year in years for day in steady(date(year, 6, 1), date(year, 8, 31))]
    asked = DAM | {"season": ("06-16", "07-31")}, {"weir_counts": counts}, 2024, None, today
    assert set(run("projection", *asked).row("run", method="best").quantiles.values()) == {4600}
    weir = run("weir", *asked)
    assert weir.row("escapement", site="weir").estimate == 4600
    assert not any(each.cut_short or each.in_progress for each in weir.details.weirs)


def test_the_last_day_of_a_window_waits_for_its_count():
    rows = {"weir_counts": steady(date(2024, 6, 16), date(2024, 7, 30))}
    for today, over in ((date(2024, 7, 31), False), (date(2024, 8, 1), True)):
        inputs = Inputs.build(DAM | {"season": ("06-16", "07-31")}, rows, today=today)
        assert is_over(inputs, 2024) == over


def test_a_date_before_the_window_asks_for_the_preseason():
    runs = [{"year": 2023, "total_run": 900}, {"year": 2024, "total_run": 5, "forecast": 700}]
    inputs = Inputs.build(DAM | {"season": ("08-01", "10-31")}, {"runs": runs})
    before = inputs.at(None, date(2024, 7, 1))
    assert (before.year, [run.total_run for run in before.records(Run)]) == (2024, [900, None])
    assert inputs.at(2023, date(2024, 7, 1)).records(Run) == []


def test_a_track_record_is_of_dates_inside_the_window():
    with pytest.raises(CannotEstimateError, match="outside the season, 17 November to 18 April"):
        run("hindcast", DAM | {"season": WINTER}, {}, dates=("06-17",))


def test_records_that_are_not_of_the_run_itself_are_kept_outside_the_window():
    days = [date(2009, 10, 5), date(2009, 12, 5), date(2010, 6, 20)]
    rows = {
        "weir_counts": [{"date": day, "site": "weir", "count": 1} for day in days],
        "cwt_recoveries": [{"date": day, "site": "weir"} for day in days],
        "cwt_releases": [{"date": day} for day in days],
        "runs": [{"date": days[2], "total_run": 9}],
    }
    winter = Inputs.build(DAM | {"season": ("11-01", "05-31")}, rows)
    years = [
        [r.year for r in winter.records(kind)] for kind in (WeirCount, CwtRecovery, CwtRelease, Run)
    ]
    assert years == [[2010], [2010, 2010, 2010], [2009, 2009, 2010], [2010]]
    assert [r.date for r in winter.on(date(2009, 11, 15)).records(CwtRelease)] == days[:1]


def test_a_stock_share_is_read_from_the_day_that_the_window_opens():
    periods = [(date(2024, 6, 1), date(2024, 6, 9)), (date(2024, 6, 10), date(2024, 6, 20))]
    rows = [{"site": "weir", "date": a, "last_date": b, "share": 0.5} for a, b in periods]
    inputs = Inputs.build(DAM | {"season": ("06-16", "07-31")}, {"stock_shares": rows})
    assert [(s.year, s.date) for s in inputs.records(StockShare)] == [(2024, date(2024, 6, 16))]


@pytest.mark.parametrize(("named_for", "year"), [("end", 2010), ("start", 2009)])
def test_willamette_steelhead_from_november_to_may_are_one_season(named_for, year):
    with shared("awkward/willamette-dart.csv").open(encoding="utf-8-sig") as file:
        days = [
            (*map(int, row["Date"].split("/")), int(row["Steelhead"] or 0))
            for row in csv.DictReader(file)
        ]
    counts = [
        {"date": date(in_year, month, day), "site": "weir", "count": fish}
        for month, day, in_year, fish in days
    ]
    stock = DAM | {"season": ("11-01", "05-31"), "season_named_for": named_for}
    result = run("weir", stock, {"weir_counts": counts}, year, today=date(2010, 12, 31))
    assert result.row("escapement", site="weir").estimate == 21_631
