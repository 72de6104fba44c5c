from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest

from estimates.analyses import advice, projection, weir
from estimates.analyses.projection import Accuracy, Projector
from estimates.analyses.projection.river_model import RiverModel
from estimates.core.mixed_fishery import escapement_after, safe_mixed_harvest
from estimates.data.inputs import Inputs
from tests.river_goals import DISTRICT, GOALS, MID_RUN, YEAR, district

LATE = date(YEAR, 7, 24)
AFTER = date(YEAR, 10, 1)
WHOLE = {"from_year": 2000, "lower": 60_000}


def inputs(rows=None, as_of=MID_RUN, **changes):
    return Inputs.build(DISTRICT | changes, rows or district(), YEAR, as_of)


@cache
def average():
    return inputs()


def project(given):
    return projection.ANALYSIS.run(given, projection.ANALYSIS.settings(replicates=200))


def advise(given, **settings):
    return advice.ANALYSIS.run(given, advice.ANALYSIS.settings(**settings))


def below(result, site):
    return result.row("goal_probability", site=site, outcome="below").estimate


def codes(result):
    return {note.code for note in result.typed_notes}


def without(rows, site, drop):
    kept = [r for r in rows["weir_counts"] if r["site"] != site or not drop(r["date"])]
    return rows | {"weir_counts": kept}


def test_a_mixed_catch_comes_out_of_each_river_in_proportion():
    small, both = np.array([300.0]), np.array([1000.0])  # 100 have passed, and 200 are to come
    assert escapement_after(small, 100, both, 250) == 250
    assert escapement_after(small, 100, both, 5000) == 100
    assert safe_mixed_harvest(small, 100, both, lower=250, risk=0.25) == 250
    assert safe_mixed_harvest(small, 100, both, lower=400, risk=0.25) == -500


def test_the_ranges_hold_simulated_escapements():
    cases = []
    for seed in (1, 2):
        given = inputs(district(past=20, seed=seed), as_of=None)
        stock = Projector(given, YEAR).model(YEAR)
        for site in given.sites[1:]:
            cases += RiverModel(stock, site).replays(given.calendar.day_of(MID_RUN)).values()
    found = Accuracy.of(cases)
    assert found.cases == 68
    assert 0.68 <= found.coverage_80 <= 0.92  # two and a half standard errors
    assert abs(found.bias) < 0.08


def test_a_strong_run_does_not_hide_a_failing_river():
    result = advise(inputs(district(small=0.3), LATE))
    assert below(result, "small") > 0.95
    assert below(result, "big") < 0.01
    assert result.row("safe_harvest").estimate == 0
    assert result.details.fishery.weakest.site == "small"


@pytest.mark.parametrize("small", [0, 0.05])
def test_a_river_that_has_failed_is_not_taken_for_a_late_one(small):
    row = project(inputs(district(small=small), LATE)).row("escapement", site="small")
    assert row.quantiles["0.9"] < 3000  # it usually brings 20,000


def test_fish_past_a_weir_are_not_safe_from_a_fishery_above_it():
    nets, *weirs = DISTRICT["sites"]
    safe = advise(inputs(as_of=LATE), harvest=10**6)
    fished = advise(
        inputs(district(rate=0), LATE, sites=[nets | {"upstream": True}, *weirs]), harvest=10**6
    )
    assert (below(safe, "small"), below(fished, "small")) == (0, 1)


def test_a_goal_at_a_passage_site_is_said_to_be_unused():
    sonar = DISTRICT["sites"][2] | {"roles": ["passage"]}
    result = advise(inputs(sites=[*DISTRICT["sites"][:2], sonar]))
    assert not result.row("escapement", site="small")
    assert "river-not-a-weir" in codes(result)


@pytest.mark.parametrize("as_of", [MID_RUN, AFTER])
def test_a_goal_at_a_mixed_weir_with_no_shares_still_holds_back_the_catch(as_of):
    mixed = DISTRICT["sites"][2] | {"mixed": True}
    result = advise(inputs(as_of=as_of, sites=[*DISTRICT["sites"][:2], mixed]))
    assert result.row("escapement", site="small").estimate is below(result, "small") is None
    assert result.row("safe_harvest").estimate == (None if as_of == MID_RUN else 0)
    assert "river-without-shares" in codes(result)


@pytest.mark.parametrize("as_of", [LATE, AFTER])
def test_a_catch_above_several_weirs_comes_off_each_river_in_proportion(as_of):
    nets, *weirs = DISTRICT["sites"]
    sites, rows = [nets | {"upstream": True}, *weirs], district(rate=0)
    catch = {"date": MID_RUN, "site": nets["slug"], "count": 20_000}
    before, after = (
        advise(inputs(rows | {"harvests": caught}, as_of, sites=sites)) for caught in ([], [catch])
    )
    big, small = (
        before.row("escapement", site=site).estimate - after.row("escapement", site=site).estimate
        for site in ("big", "small")
    )
    assert big + small == pytest.approx(20_000, rel=0.01)
    assert big > small > 0
    assert "river-shares-catch" in codes(after) - codes(before)


def test_advice_and_the_projection_give_one_figure():
    projected, advised = project(average()), advise(average())
    for site in ("big", "small"):
        row = projected.row("escapement", site=site)
        assert row.quantiles == advised.row("escapement", site=site).quantiles
        counted = sum(r["count"] for r in district()["weir_counts"] if _so_far(r, site))
        assert counted < row.quantiles["0.025"] < row.estimate


def _so_far(record, site):
    return record["site"] == site and date(YEAR, 1, 1) <= record["date"] <= MID_RUN


@pytest.mark.parametrize("risk", [0.1, 0.25])
def test_the_safe_catch_is_the_most_that_keeps_every_river_within_the_risk(risk):
    result = advise(average(), risk=risk)
    safe = result.row("safe_harvest").estimate
    assert safe == min(row.estimate for row in result.rows_by("safe_harvest", "site")) > 0
    at_it, beyond = (advise(average(), harvest=int(share * safe)) for share in (1, 1.02))
    assert max(below(at_it, "big"), below(at_it, "small")) <= risk < below(beyond, "small")
    assert not result.rows_by("goal_probability", "outcome")
    assert "no-goal" not in codes(result)


def test_the_tighter_of_the_stock_and_its_rivers_binds():
    by_river = advise(average()).row("safe_harvest").estimate
    assert advise(inputs(goals=[*GOALS, WHOLE])).row("safe_harvest").estimate == by_river
    high = WHOLE | {"lower": 160_000}
    by_stock = advise(inputs(goals=[high])).row("safe_harvest").estimate
    assert advise(inputs(goals=[*GOALS, high])).row("safe_harvest").estimate == by_stock < by_river


def test_the_usual_catch_follows_past_harvest_rates():
    result = advise(average())
    seen = result.row("reported_catch").estimate
    seen += sum(river.passed for river in result.details.fishery.rivers)
    half = (result.row("total_run").estimate - seen) / 2
    assert result.details.fishery.usual_catch == pytest.approx(half, rel=0.01)


def test_weirs_that_see_part_of_the_stock_bear_part_of_the_catch():
    rows = district()
    runs = [run | {"escapement": run["total_run"]} for run in rows["runs"]]  # twice their count
    safe = advise(inputs(rows | {"runs": runs})).row("safe_harvest").estimate
    assert safe == pytest.approx(2 * advise(average()).row("safe_harvest").estimate, rel=0.01)


def test_the_rivers_follow_a_figure_as_issued():
    model = advise(average())
    lower = advise(average(), issued=round(0.7 * model.row("total_run").estimate))
    assert below(lower, "small") > below(model, "small")
    assert lower.row("safe_harvest").estimate < model.row("safe_harvest").estimate


def test_before_the_first_count_a_river_is_expected_to_be_like_its_past():
    row = project(inputs(as_of=date(YEAR, 5, 1))).row("escapement", site="small")
    assert row.quantiles["0.1"] < 20_000 < row.quantiles["0.9"]


@pytest.mark.parametrize("as_of", [LATE, AFTER])
def test_gaps_are_filled_as_on_the_weir_page(as_of):
    flood = {date(YEAR, 7, 17) + timedelta(n) for n in range(3)}
    given = inputs(without(district(past=4), "small", flood.__contains__), as_of)
    page = weir.ANALYSIS.run(given, weir.ANALYSIS.settings()).row("escapement", site="small")
    result = project(given)
    assert result.details.rivers[1].passed == pytest.approx(page.estimate)
    if as_of == AFTER:
        row = result.row("escapement", site="small")
        assert (row.estimate, row.lower, row.upper) == pytest.approx(
            (page.estimate, page.lower, page.upper)
        )


def test_a_river_with_no_past_says_so_and_no_catch_is_offered():
    result = advise(inputs(without(district(), "small", lambda day: day.year < YEAR)))
    assert result.row("escapement", site="small").estimate is None
    assert below(result, "small") is result.row("safe_harvest").estimate is None
    assert below(result, "big") is not None
    assert "river-no-past" in codes(result)


def test_a_river_that_has_finished_short_sets_no_limit():
    rows = district()
    rows["weir_counts"].append({"year": YEAR, "site": "small", "count": 5000})
    given = Inputs.build(DISTRICT, rows, YEAR, today=MID_RUN)
    result = advise(given)
    assert below(result, "small") == 1
    assert result.row("safe_harvest").estimate > 0
    assert "river-finished" in codes(result)


def test_a_river_whose_ranges_have_failed_gets_no_chances_and_no_safe_catch(monkeypatch):
    replays = RiverModel.replays

    def tripled(model, day):
        times = 3 if model.site.slug == "small" else 1
        return {y: (fish, times * final) for y, (fish, final) in replays(model, day).items()}

    monkeypatch.setattr(RiverModel, "replays", tripled)
    result = advise(inputs(district(past=12)))
    assert below(result, "small") is result.row("safe_harvest").estimate is None
    assert below(result, "big") is not None
    assert "river-ranges-failed" in codes(result)


def test_one_weir_with_no_goal_of_its_own_has_no_river_rows():
    rows = without(district(past=4), "small", lambda day: True)
    assert not project(inputs(rows, goals=[WHOLE])).rows_by("escapement", "site")


def test_a_lone_weir_that_is_the_run_has_the_runs_figure():
    rows = {"weir_counts": without(district(past=4), "big", lambda day: True)["weir_counts"]}
    result = project(inputs(rows, goals=GOALS[1:], sites=DISTRICT["sites"][2:]))
    run = result.row("run", method="best")
    assert result.row("escapement", site="small") == replace(
        run, quantity="escapement", by={"site": "small"}
    )


def test_a_weir_that_is_overdue_with_no_count_holds_back_the_catch():
    result = advise(inputs(without(district(), "small", lambda day: day.year == YEAR), LATE))
    assert result.row("safe_harvest").estimate is below(result, "small") is None
    assert result.details.fishery.weakest.site == "small"
