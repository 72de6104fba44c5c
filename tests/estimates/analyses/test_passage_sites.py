"""Sites that count fish on their way, and sites that other stocks share."""

from datetime import date, timedelta

import numpy as np
import pytest

from estimates.analyses.projection import Projector, Season
from estimates.analysis import all_analyses
from estimates.data.floor import run_floor
from estimates.data.harvest import harvest
from estimates.data.inputs import Inputs
from tests import drawn_pages
from tests.weir_seasons import BELL, STOCK, TOTAL, WEIR, days

YEAR = 2020
SIZES = dict(zip(range(2015, YEAR + 1), (0.7, 1.3, 0.9, 1.2, 0.8, 1), strict=True))
SONAR = {"slug": "sonar", "name": "Mouth sonar", "roles": ["passage"]}
NET = {"slug": "net", "name": "Net", "roles": ["fishery"], "mixed": True}
MIXED = {"mixed": True}
MID_RUN, AFTER = date(YEAR, 7, 31), date(YEAR, 10, 1)


def counts(site, times=1.0, years=SIZES):
    return [
        d for y in years for d in days(y, [round(times * SIZES[y] * n) for n in BELL], site=site)
    ]


def runs(times):
    return [{"year": y, "total_run": round(times * SIZES[y] * TOTAL)} for y in SIZES if y < YEAR]


def share(site, part, se, year=YEAR, first=0, last=59, **more):
    dates = (date(year, 7, 1) + timedelta(day) for day in (first, last))
    row = dict(zip(("date", "last_date"), dates, strict=True))
    return row | {"site": site, "share": part, "se": se} | more


def given(sites, today=MID_RUN, **rows):
    description = STOCK | {"sites": sites, "goals": [{"from_year": 2000, "lower": 5000}]}
    return Inputs.build(description, rows, YEAR, today=today)


def run(name, inputs):
    analysis = all_analyses()[name]
    return analysis.run(
        inputs, analysis.settings(**({} if name == "advice" else {"replicates": 100}))
    )


def codes(result):
    return {note.code for note in result.typed_notes}


def test_a_passage_site_is_shown_but_is_no_escapement_and_is_added_to_none():
    inputs = given([SONAR, WEIR], AFTER, weir_counts=counts("sonar", 3) + counts("weir"))
    result = run("weir", inputs)
    assert result.row("passage", site="sonar").estimate == 3 * TOTAL
    assert [(r.by, r.estimate) for r in result.rows if r.quantity == "escapement"] == [
        ({"site": "weir"}, TOTAL)
    ]
    report = drawn_pages.report(inputs, result)
    assert report.headline == f"The 2020 escapement was {TOTAL:,}"
    assert "Mouth sonar: daily passage" in [section.title for section in report.sections]
    season = Season(inputs)
    assert (season.projection.run.median, season.spawners().distribution.median) == (TOTAL, TOTAL)


def test_each_site_in_a_series_is_its_own_signal():
    rows = counts("sonar", 2) + counts("weir")
    result = run("projection", given([SONAR, WEIR], weir_counts=rows, runs=runs(2.5)))
    assert [signal.key for signal in result.details.signals if signal.weight] == ["sonar", "counts"]
    assert result.row("run", method="best").estimate == pytest.approx(2.5 * TOTAL, rel=0.05)
    assert result.row("counted_and_caught").estimate == 2 * sum(BELL[:31])
    assert not result.row("escapement", site="sonar")


def test_a_passage_site_that_has_exceeded_the_run_is_no_floor():
    inputs = given([SONAR, WEIR], weir_counts=counts("sonar", 3) + counts("weir"), runs=runs(2))
    assert run_floor(inputs, YEAR) == sum(BELL[:31])


def test_with_no_runs_and_no_weir_the_longest_passage_record_is_projected():
    upper = SONAR | {"slug": "upper", "name": "Upper sonar"}
    rows = counts("sonar", 2) + counts("upper", 3, range(2017, YEAR + 1))
    inputs = given([upper, SONAR], weir_counts=rows)
    result = run("projection", inputs)
    assert result.row("run", method="best").estimate == pytest.approx(2 * TOTAL, rel=0.05)
    assert "the passage at Mouth sonar is projected" in drawn_pages.report(inputs, result).headline
    assert {"of-passage", "lead-passage"} <= codes(result)
    assert result.details.spawners is None


def test_the_season_is_not_over_while_a_passage_site_counts():
    assert not Season(given([SONAR], weir_counts=counts("sonar"))).projection.over
    ended = Season(given([SONAR], AFTER, weir_counts=counts("sonar"))).projection
    assert (ended.over, ended.run.median) == (True, TOTAL)


def simulated_series(seed, sites):
    """Sonars a day apart that see the same fish, to within 3%."""
    rng, rows, finals = np.random.default_rng(seed), [], []
    for year in range(2006, YEAR + 1):
        final = 50_000 * rng.lognormal(0, 0.45)
        fish = np.exp(-0.5 * ((np.arange(70) - rng.normal(30, 3)) / 8) ** 2)
        fish *= rng.lognormal(0, 0.3, 70)
        fish *= 0.6 * final * rng.lognormal(0, 0.2) / fish.sum()
        for n, error in enumerate(rng.lognormal(0, 0.03, 3)[:sites]):
            rows += days(year, [0] * n + (fish * error).astype(int).tolist(), site=f"s{n}")
        finals.append({"year": year, "total_run": int(final)})
    described = [SONAR | {"slug": f"s{n}"} for n in range(sites)]
    return given(described, AFTER, weir_counts=rows, runs=finals)


def test_counting_the_same_fish_three_times_hardly_narrows_the_range():
    def width(sites):
        projector = Projector(simulated_series(0, sites), YEAR)
        limits = [projector.replay(y, 213).run.quantiles([0.1, 0.9]) for y in range(2011, YEAR + 1)]
        return np.diff(np.log(limits)).mean()

    assert width(3) > 0.9 * width(1)  # as independent signals they would give about 0.65


def test_a_mixed_weirs_escapement_is_its_share_with_the_shares_error():
    rows = {"weir_counts": counts("weir", years=[YEAR]), "stock_shares": [share("weir", 0.4, 0.02)]}
    inputs = given([WEIR | MIXED], AFTER, **rows)
    result = run("weir", inputs)
    row = result.row("escapement", site="weir")
    assert (row.estimate, row.se) == pytest.approx((0.4 * TOTAL, 0.02 * TOTAL), rel=0.01)
    assert f"Of {TOTAL:,} fish in all" in drawn_pages.page_text("weir", inputs, result)
    final = Season(inputs).projection
    assert final.run.quantiles([0.025, 0.5, 0.975]) == pytest.approx(
        [row.lower, row.estimate, row.upper], rel=0.001
    )
    assert final.floor == pytest.approx(0.35 * TOTAL, rel=0.01)


def test_a_mixed_weir_with_no_shares_is_no_escapement_and_no_floor():
    inputs = given([WEIR | MIXED], weir_counts=counts("weir"), runs=runs(2))
    assert run_floor(inputs, YEAR) == 0
    result = run("weir", inputs)
    assert not result.row("escapement", site="weir")
    assert "count-without-shares" in codes(result)


def test_a_mixed_catch_is_apportioned_with_an_error_common_to_its_days():
    catch = days(YEAR, [100] * 20, site="net")
    shares = [share("net", 0.5, 0.01, last=9), share("net", 0.1, 0.01, first=10, last=19)]
    inputs = given([NET], harvests=catch, stock_shares=shares)
    ours = harvest(inputs, inputs.sites, YEAR)
    assert (ours.fish, ours.se) == pytest.approx((600, 1000 * 0.01 * 2**0.5), rel=0.02)
    as_figure = given(
        [NET], harvests=[{"year": YEAR, "site": "net", "count": 2000}], stock_shares=shares
    )
    assert harvest(as_figure, as_figure.sites, YEAR).fish == pytest.approx(600, rel=0.02)


def test_advice_counts_a_mixed_catch_by_its_share_or_else_whole_with_a_warning():
    rows = {
        "weir_counts": counts("weir"),
        "runs": runs(2),
        "harvests": days(YEAR, [100] * 20, site="net"),
    }
    without = given([WEIR, NET], **rows)
    whole = run("advice", without)
    assert whole.row("reported_catch").estimate == 2000
    assert "catch-without-shares" in codes(whole)
    assert run_floor(without, YEAR) == sum(BELL[:31])
    shared = run("advice", given([WEIR, NET], **rows, stock_shares=[share("net", 0.3, 0, last=19)]))
    assert shared.row("reported_catch").estimate == pytest.approx(600, abs=0.5)


def test_a_share_is_withheld_until_it_is_reported():
    late = share("net", 0.3, 0.02, last=9, reported=date(YEAR + 1, 2, 1))
    rows = {"stock_shares": [share("net", 0.5, 0.02, first=10, last=19), late]}
    known = given([NET], date(YEAR + 1, 3, 1), **rows)
    dates = date(YEAR, 7, 19), date(YEAR, 7, 20), date(YEAR + 1, 1, 31), date(YEAR + 1, 2, 1)
    assert [len(known.at(YEAR, day).tables["stock_shares"]) for day in dates] == [0, 1, 1, 2]
    assert [len(known.on(day).tables["stock_shares"]) for day in dates] == [0, 1, 1, 2]
    assert known.on(dates[2]).valid_through == dates[2]


@pytest.mark.parametrize("role", ["passage", "weir"])
@pytest.mark.parametrize("year", [2018, YEAR])
def test_a_replay_knows_only_the_shares_that_were_known_then(role, year):
    shares = [
        share("sonar", part + 0.04 * (y - 2018), 0.03, y, first, first + 19)
        for y in range(2018, YEAR + 1)
        for first, part in ((0, 0.6), (20, 0.4), (40, 0.3))
    ]
    rows = {"weir_counts": counts("sonar", 2), "runs": runs(1), "stock_shares": shares}
    inputs = given([SONAR | MIXED | {"roles": [role]}], AFTER, **rows)
    for day in (date(year, 7, 18), date(year, 8, 2)):
        replayed = Projector(inputs, YEAR).replay(year, inputs.calendar.day_of(day))
        then = Season(inputs.at(year, day)).projection
        assert replayed.run.runs == pytest.approx(then.run.runs, rel=1e-6)


def test_shares_that_tell_the_stock_from_a_varying_other_move_the_projection():
    others = dict(zip(SIZES, (3, 0.3, 2, 0.5, 1, 4), strict=True))
    rows = [d for y in SIZES for d in counts("sonar", 1 + others[y], [y])]
    shares = [
        share("sonar", 1 / (1 + others[y]), 0.01, y, first, first + 29)
        for y in SIZES
        for first in (0, 30)
    ]
    season = Season(given([SONAR | MIXED], weir_counts=rows, runs=runs(1), stock_shares=shares))
    assert season.projection.run.median == pytest.approx(TOTAL, rel=0.1)
    assert season.projection.floor == 0
