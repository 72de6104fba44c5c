"""Stocks of unclipped fish, jacks, and net counts below zero."""

from datetime import date

import pytest

from estimates.analyses.projection import Season
from estimates.analysis import all_analyses
from estimates.data.inputs import Inputs
from tests import drawn_pages
from tests.pinned.cases import CASES, read, result_path, snapshot
from tests.weir_seasons import BELL, PAST, STOCK, TOTAL, WEIR, days

YEAR, AFTER = 2020, date(2020, 10, 1)


def given(rows, today=AFTER, **stock):
    return Inputs.build(STOCK | {"sites": [WEIR]} | stock, {"weir_counts": rows}, YEAR, today=today)


def run(name, inputs):
    analysis = all_analyses()[name]
    result = analysis.run(inputs, analysis.settings(replicates=100))
    drawn_pages.assert_sound(name, inputs, result)
    return result


def codes(result):
    return {note.code for note in result.typed_notes}


def with_hatchery_fish(rows, unchecked=()):
    """Three clipped fish for each wild one."""
    return [
        day
        | {
            "count": 4 * day["count"],
            "adipose_clipped": None if i in unchecked else 3 * day["count"],
        }
        for i, day in enumerate(rows)
    ]


def test_a_stock_of_unclipped_fish_is_the_count_less_the_clips():
    rows = with_hatchery_fish(PAST + days(YEAR))
    assert run("weir", given(rows)).row("escapement", site="weir").estimate == 4 * TOTAL
    inputs = given(rows, manages="unclipped")
    row = run("weir", inputs).row("escapement", site="weir")
    assert (row.estimate, row.se) == (TOTAL, 0)
    result = run("projection", inputs)
    assert result.row("run", method="best").estimate == TOTAL
    assert {"unclipped", "unclipped-elsewhere"} <= codes(result)


def test_days_without_clips_take_the_unclipped_part_of_the_others_with_an_error():
    inputs = given(with_hatchery_fish(days(YEAR), range(25, 35)), manages="unclipped")
    result = run("weir", inputs)
    row = result.row("escapement", site="weir")
    assert row.estimate == pytest.approx(TOTAL, rel=0.01)
    assert row.lower < TOTAL < row.upper
    assert "clips-estimated" in codes(result)
    assert Season(inputs).projection.floor < row.lower


@pytest.mark.parametrize("clips_counted", [True, False])
@pytest.mark.parametrize("missed", [{"count": None}, {"estimated": True}])
def test_a_missed_day_loses_its_clipped_fish_once(clips_counted, missed):
    season = with_hatchery_fish(days(YEAR), () if clips_counted else range(len(BELL)))
    season[27:32] = [day | {"adipose_clipped": None} | missed for day in season[27:32]]
    inputs = given(with_hatchery_fish(PAST) + season, manages="unclipped")
    row = run("weir", inputs).row("escapement", site="weir")
    assert row.estimate == pytest.approx(TOTAL, rel=0.03)


def test_counts_from_before_any_clip_was_recorded_are_not_taken_as_wild():
    result = run("weir", given(days(YEAR), manages="unclipped"))
    assert result.row("escapement", site="weir").estimate is None
    assert "clips-unknown" in codes(result)


def test_jacks_are_shown_and_are_no_part_of_the_count():
    inputs = given([day | {"jacks": 2} for day in days(YEAR)])
    result = run("weir", inputs)
    figures = [result.row(name, site="weir").estimate for name in ("escapement", "jacks")]
    assert figures == [TOTAL, 120]
    assert "Jacks 120" in drawn_pages.page_text("weir", inputs, result)


NET = [-3, -8, 0, 2, *BELL[4:50], -60, -60, -60, -60, -60, 5, 0, -1, 0, 0]


def test_net_counts_below_zero_come_off_the_total_and_gaps_are_still_filled():
    past = [day for year in (2017, 2018, 2019) for day in days(year, NET)]
    row = run("weir", given(past + days(YEAR, NET, blank=(28, 29)))).row("passage", site="weir")
    assert row.estimate == pytest.approx(sum(NET), rel=0.02)
    assert row.lower < sum(NET) < row.upper
    assert run("projection", given(past + days(YEAR, NET))).row(
        "run", method="best"
    ).estimate == sum(NET)


def test_a_season_whose_net_count_is_below_zero_still_ends():
    assert Season(given(PAST + days(YEAR, [-3] * 60))).projection.over


@pytest.mark.parametrize("today", [date(YEAR, 7, 2), date(YEAR, 8, 24)])
def test_a_season_is_projected_on_days_of_falling_counts(today):
    inputs = given([day for year in range(2016, YEAR + 1) for day in days(year, NET)], today)
    assert run("projection", inputs).row("run", method="best").estimate == pytest.approx(
        sum(NET), rel=0.1
    )
    assert "upstream-exceeds" not in codes(run("weir", inputs))


@pytest.mark.parametrize("name", ["cwt", "mark-recapture"])
def test_tags_are_expanded_to_all_the_fish_with_a_warning(name):
    case = next(case for case in CASES if read(result_path(case, 1))["analysis"] == name)
    analysis, plain = all_analyses()[name], snapshot(case)
    wild = plain | {"description": plain["description"] | {"manages": "unclipped"}}
    settings = analysis.settings(replicates=100)
    of_all, of_wild = (analysis.run(Inputs.from_snapshot(each), settings) for each in (plain, wild))
    assert of_wild.rows == of_all.rows
    assert "tags-of-all-fish" in codes(of_wild) - codes(of_all)
