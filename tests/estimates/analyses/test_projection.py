from datetime import date, timedelta

import numpy as np
import pytest

from estimates.analyses.projection import KINDS
from estimates.core.errors import CannotEstimateError
from estimates.data.inputs import Inputs
from estimates.data.passage import season_passage
from tests.simulated_seasons import MID_RUN, YEAR, best, history, project, river, this_season, width

LATE = date(YEAR, 7, 8)
COUNTS = ("runs", "harvests", "weir_counts")


def methods(result):
    return {row.by["method"] for row in result.rows_by("run", "method")}


def warnings(result):
    return [note.title for note in result.typed_notes if note.title]


def three_days(*catches, minutes=60):
    """From 1 July; None is a day not fished."""
    description, _ = river(past=0)
    days = [
        {"date": date(YEAR, 7, day), "site": "test-fishery", "minutes": minutes, "catch": catch}
        for day, catch in enumerate(catches, start=1)
        if catch is not None
    ]
    rows = {"runs": [{"year": YEAR, "forecast": 5000}], "catch_effort": days[::-1]}
    return project(description, rows, date(YEAR, 7, len(catches))).details.signals[0]


def test_rows_sent_newest_first_accumulate_in_date_order():
    assert three_days(10, 20, 30).cumulative == [10, 30, 60]


def test_a_day_not_fished_is_not_a_zero():
    missed, empty = three_days(10, None, 20), three_days(10, 0, 20)
    assert (missed.so_far, missed.filled) == (45, [False, True, False])
    assert (empty.so_far, empty.filled) == (30, [False] * 3)


def test_ten_fish_in_thirty_minutes_is_twenty_an_hour():
    assert three_days(10, minutes=30).daily == [20]


def test_no_interval_shrinks_to_nothing_as_past_years_are_added():
    result = project(*river(past=60))
    for row in result.rows_by("run", "method"):
        assert row.upper / row.lower > 1.6, row.by


def test_with_no_past_years_the_forecast_stands_alone():
    description, rows = river(past=0, forecasts=True)
    result = project(description, rows)
    assert best(result)["0.5"] == pytest.approx(rows["runs"][0]["forecast"])
    assert methods(result) == {"best", "forecast"}
    assert warnings(result) == ["Few past seasons", "Test fishery does not count yet"]


def test_with_nothing_to_go_by_it_says_what_it_needs():
    with pytest.raises(CannotEstimateError, match="needs a forecast or an earlier season's total"):
        project(*river(past=0))


@pytest.mark.parametrize(("past", "others"), [(1, set()), (3, {"regression", "timing"})])
def test_a_few_past_years_give_a_wide_range_and_say_so(past, others):
    result = project(*river(past=past))
    assert methods(result) == {"best", "forecast"} | others
    assert result.row("weight", signal="test-fishery").estimate > 0.05
    assert 0.6 < width(result) < 2
    assert "Few past seasons" in warnings(result)


def test_an_index_of_zeros_says_nothing_at_first_and_lowers_the_run_later():
    description, rows = river()
    for row in this_season(rows["catch_effort"]):
        row["catch"] = row["tagged"] = 0
    early, later = (project(description, rows, day) for day in (date(YEAR, 5, 16), MID_RUN))
    forecast = early.row("run", method="forecast").estimate
    assert best(early)["0.5"] == forecast
    assert 0 < best(later)["0.025"] < best(later)["0.5"] < forecast
    assert "Outside past experience" in warnings(later)
    assert "timing" not in methods(later)


def test_a_season_with_no_index_rests_on_past_runs_and_says_so():
    description, rows = river()
    rows["catch_effort"] = [row for row in rows["catch_effort"] if row["date"].year < YEAR]
    result = project(description, rows)
    assert best(result) == result.row("run", method="forecast").quantiles
    assert warnings(result) == ["Nothing from the Test fishery index this season"]


def test_a_past_year_with_no_index_is_not_a_year_with_no_fish():
    description, rows = river()
    whole = project(description, rows)
    rows["catch_effort"] = [row for row in rows["catch_effort"] if row["date"].year != YEAR - 5]
    for row in project(description, rows).rows_by("run", "method"):
        assert row.estimate == pytest.approx(whole.row("run", **row.by).estimate, rel=0.1)


def test_a_crew_that_falls_silent_does_not_lower_the_run():
    description, rows = river()
    then = project(description, rows)
    rows["catch_effort"] = [row for row in rows["catch_effort"] if row["date"] <= MID_RUN]
    now = project(description, rows, MID_RUN + timedelta(10))
    assert best(now) == best(then)
    assert any(title.startswith("No data from") for title in warnings(now))


def test_two_index_sites_share_the_weight_and_either_can_lead():
    description, rows = river()
    alone, rng = project(description, rows), np.random.default_rng(3)
    description["sites"].append({"slug": "wheel", "name": "Wheel", "roles": ["index"]})
    rows["catch_effort"] += [
        {"date": day, "site": "wheel", "cpue": fish * catchability}
        for season, catchability in zip(history().seasons, rng.lognormal(-4, 0.1, 13), strict=True)
        for day, fish in zip(season.dates, season.entering.tolist(), strict=True)
    ]
    both = project(description, rows, site="wheel")
    weights = [row.estimate for row in both.rows_by("weight", "signal")]
    assert len(weights) == 2
    assert min(weights) > 0.05
    assert both.row("prior_weight").estimate + sum(weights) == pytest.approx(1)
    assert width(both) < width(alone)
    assert both.details.lead_signal == "wheel"
    with pytest.raises(CannotEstimateError, match=r"not an index site with data \(test-fishery, w"):
        project(description, rows, site="weir")


def test_a_record_run_is_followed_beyond_all_history_with_a_warning():
    description, rows = river(COUNTS)
    for row in this_season(rows["harvests"] + rows["weir_counts"]):
        row["count"] *= 5
    record, result = 5 * history().season(YEAR).run, project(description, rows, LATE)
    assert record > 2 * max(season.run for season in history().seasons)
    assert best(result)["0.025"] < record < best(result)["0.975"]
    assert "Outside past experience" in warnings(result)


def test_a_weir_alone_projects_its_own_total_and_ends_on_its_count():
    description, rows = river(["weir_counts"])
    total = history().season(YEAR).escapement
    during, after = (project(description, rows, day) for day in (LATE, date(YEAR, 9, 1)))
    assert during.details.what == "weir total"
    assert during.row("counted_and_caught").estimate <= best(during)["0.025"] < total
    assert total < best(during)["0.975"]
    assert set(best(after).values()) == {total}


def test_a_flooded_weir_counts_with_the_weir_pages_passage_and_its_uncertainty():
    description, rows = river(["weir_counts"])
    day = date(YEAR, 7, 20)
    counted = project(description, rows, day)
    for row in rows["weir_counts"]:
        if date(YEAR, 6, 22) <= row["date"] <= date(YEAR, 7, 1):
            row["count"] = None
    flooded, inputs = project(description, rows, day), Inputs.build(description, rows, YEAR, day)
    passage = season_passage(inputs, inputs.sites[0], YEAR)
    assert flooded.row("cumulative", signal="counts").estimate == pytest.approx(passage.total)
    assert flooded.row("counted_and_caught").estimate == passage.counted
    assert width(flooded) > 1.5 * width(counted)
    after = best(project(description, rows, date(YEAR, 9, 1)))
    assert after["0.025"] < history().season(YEAR).escapement < after["0.975"]


def test_the_last_days_of_a_counted_run_leave_room_for_no_more_fish():
    description, rows = river(COUNTS)
    last_day = history().season(YEAR).dates[-4]
    next(row for row in rows["weir_counts"] if row["date"] == last_day)["count"] += 150
    result = project(description, rows, last_day)
    floor = result.row("counted_and_caught").estimate
    assert not result.details.over
    assert floor == best(result)["0.1"] <= best(result)["0.975"] < 1.02 * floor


def test_tags_give_a_method_of_their_own_and_narrow_the_range():
    kinds = ("runs", "catch_effort", "tag_releases", "tag_recoveries", "inspections", "harvests")
    description, rows = river(kinds)
    tagged = project(description, rows, LATE)
    by_tags = tagged.row("run", method="mark-recapture")
    assert by_tags.lower < history().season(YEAR).run < by_tags.upper
    assert tagged.row("weight", signal="mark-recapture").estimate > 0.2
    assert width(tagged) < width(project(description, rows | {"inspections": []}, LATE))


def test_the_forecast_stands_alone_before_the_first_inseason_week():
    description, rows = river(forecasts=True)
    week = project(description, rows).details.weeks[-1].label
    held = project(description | {"first_inseason_week": int(week) + 1}, rows)
    assert best(held)["0.5"] == pytest.approx(rows["runs"][-1]["forecast"])
    assert methods(held) == {"best", "forecast"}


def test_a_forecast_with_a_record_of_running_high_is_doubted_while_it_stands_alone():
    description, rows = river(forecasts=True)
    for run in rows["runs"]:
        run["forecast"] = 2 * run["total_run"]
    assert "The forecast may be high" in warnings(project(description, rows, date(YEAR, 4, 1)))


def test_a_seasons_own_final_run_is_no_input():
    description, rows = river()
    before = project(description, rows, as_of=None)
    rows["runs"][-1]["total_run"] *= 3
    assert project(description, rows, as_of=None).rows == before.rows


def test_each_week_is_what_would_have_been_projected_then():
    description, rows = river([kind for kind in KINDS if kind != "stock_shares"], past=6)
    now = project(description, rows, LATE)
    week = now.details.weeks[-4]
    then = project(description, rows, week.as_of)
    assert len(methods(then)) == 5
    for row in then.rows_by("run", "method"):
        replayed = now.row("run", **row.by, week=int(week.label))
        assert replayed.quantiles == pytest.approx(row.quantiles)


def test_the_regression_can_be_bootstrapped_and_the_timing_shifted():
    usual, other = project(*river()), project(*river(), interval="bootstrap", shift=4)
    line, resampled = (each.row("run", method="regression") for each in (usual, other))
    assert resampled.estimate == pytest.approx(line.estimate, rel=0.1)
    assert resampled.lower != line.lower
    on_time, late = (each.row("run", method="timing").estimate for each in (usual, other))
    assert late > 1.15 * on_time
    assert best(usual) == best(other)


def test_a_later_run_is_larger_and_less_certain():
    scenarios = project(*river(COUNTS), date(YEAR, 6, 25)).details.scenarios
    assert [each.days_late for each in scenarios] == [-7, -3, 0, 3, 7]
    assert sum(each.seasons for each in scenarios) == 12
    runs = [each.quantiles for each in scenarios]
    assert np.all(np.diff([run["0.5"] for run in runs]) > 0)
    assert runs[-1]["0.9"] / runs[-1]["0.1"] > runs[0]["0.9"] / runs[0]["0.1"]


def test_it_says_which_signal_moved_it():
    description, rows = river()
    for row in this_season(rows["catch_effort"]):
        if row["date"] > MID_RUN - timedelta(7) and row.get("catch"):
            row["catch"] *= 3
    why = project(description, rows).details.why
    assert why.startswith("Up ")
    assert "the Test fishery index had a stronger week" in why


def test_a_first_season_that_caught_only_the_tail_is_not_learned_from():
    description, rows = river(past=5)
    later = [row for row in rows["catch_effort"] if row["date"].year > YEAR - 5]
    tail = [row for row in rows["catch_effort"] if row["date"] > date(YEAR - 5, 7, 10)]
    with_tail, without = (project(description, rows | {"catch_effort": r}) for r in (tail, later))
    assert best(with_tail) == pytest.approx(best(without))
