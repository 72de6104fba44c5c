from datetime import date

import numpy as np
import pytest
from scipy import stats

from estimates.analyses.hindcast import ANALYSIS
from estimates.analyses.projection import KINDS
from estimates.core.errors import CannotEstimateError
from estimates.data.inputs import Inputs
from estimates.loading import stored_inputs
from estimates.results import QUANTILE_LEVELS
from fisheries import folders
from tests.shared_data import shared
from tests.simulated_seasons import YEAR, best, history, project, river


def replay(inputs, *dates):
    return ANALYSIS.run(inputs, ANALYSIS.settings(dates=dates, replicates=500))


def known_on(day, rows):
    """Cut by hand, so as not to lean on the product's own idea of what was known."""
    return {
        kind: [r for r in table if (r["date"] <= day if "date" in r else r["year"] < day.year)]
        for kind, table in rows.items()
    }


@pytest.mark.parametrize("day", [date(YEAR - 1, 7, 4), date(YEAR - 1, 9, 1)])
def test_no_method_sees_later_days_tags_floods_or_siblings(day):
    description, rows = river([kind for kind in KINDS if kind != "stock_shares"], past=16)
    for row in rows["weir_counts"]:
        if row["date"].year % 4 == 1 and row["date"].month == 6 and 20 <= row["date"].day <= 26:
            row["count"] = None
    replayed = replay(Inputs.build(description, rows), f"{day:%m-%d}")
    blind = project(description, known_on(day, rows), day, day.year)
    assert blind.details.forecast_name == "Past runs and sibling returns"
    assert len(blind.rows_by("run", "method")) == 5
    for row in blind.rows_by("run", "method"):
        then = replayed.row("run", year=day.year, date=f"{day:%m-%d}", **row.by)
        assert then.quantiles == pytest.approx(row.quantiles), row.by


def test_the_summary_is_that_of_the_rows():
    result = replay(Inputs.build(*river()), "06-18")
    rows = [r for r in result.rows_by("run", "year", "date", "method") if r.by["method"] == "best"]
    assert [row.by["year"] for row in rows] == list(range(YEAR - 9, YEAR + 1))
    runs = np.array([history().season(row.by["year"]).run for row in rows])
    low, middle, high = np.array([[r.quantiles[q] for r in rows] for q in ("0.1", "0.5", "0.9")])
    expected = {
        "mape": np.abs(middle / runs - 1).mean(),
        "bias": (middle / runs - 1).mean(),
        "coverage_80": np.mean((low <= runs) & (runs <= high)),
    }
    for quantity, figure in expected.items():
        found = result.row(quantity, date="06-18", method="best").estimate
        assert found == pytest.approx(figure, abs=1e-4)


def test_the_season_page_quotes_the_track_record():
    description, rows = river()
    past = project(description, rows).details.past_error
    record = replay(Inputs.build(description, rows, YEAR - 1), "06-18")
    assert past.mape == pytest.approx(record.row("mape", date="06-18", method="best").estimate)
    assert past.seasons == 9


def test_the_usual_dates_end_the_weeks_of_the_run():
    dates = [each.date for each in replay(Inputs.build(*river(past=4))).details.dates]
    assert {date.fromisoformat(f"{YEAR}-{each}").weekday() for each in dates} == {5}
    assert dates[0] < "06-07" < "07-05" < dates[-1]


def test_with_every_signal_the_ranges_hold_to_the_last_day():
    held = {"06-10": [], "06-30": [], "07-20": [], "08-11": []}
    for seed in range(3):
        rows = river(("runs", "catch_effort", "harvests", "weir_counts"), past=16, seed=seed)
        result = replay(Inputs.build(*rows), *held)
        for when, shares in held.items():
            shares.append(result.row("coverage_80", date=when, method="best").estimate)
    assert all(np.mean(shares) >= 0.7 for shares in held.values()), held


@pytest.mark.parametrize(
    ("past", "dates", "why"),
    [(2, (), "needs 4 seasons with a final run"), (4, ("06-31",), '"06-31" is not a month and')],
)
def test_refusals_say_what_is_wrong(past, dates, why):
    with pytest.raises(CannotEstimateError, match=why):
        replay(Inputs.build(*river(past=past)), *dates)


def test_the_regression_is_the_textbook_line_through_earlier_seasons():
    description, rows = river()
    rows["catch_effort"] = [
        {"date": day, "site": "test-fishery", "cpue": float(catch)}
        for season in history().seasons
        for day, catch in zip(season.dates, season.catch.sum(axis=1), strict=True)
    ]
    *x, today = (s.catch[: s.dates.index(date(s.year, 6, 18)) + 1].sum() for s in history().seasons)
    x, y = np.array(x), np.array([season.run for season in history().seasons[:-1]])
    line = stats.linregress(x, y)
    spread = np.std(y - line.intercept - line.slope * x, ddof=2)
    se = spread * np.sqrt(1 + 1 / 12 + (today - x.mean()) ** 2 / (12 * x.var()))
    expected = line.intercept + line.slope * today + se * stats.t.ppf(QUANTILE_LEVELS, 10)
    result = project(description, rows)
    assert [*result.row("run", method="regression").quantiles.values()] == pytest.approx(expected)
    assert result.row("r_squared", method="regression").estimate == pytest.approx(line.rvalue**2)
    assert best(result)["0.5"] != pytest.approx(expected[3])


def test_on_the_kuskokwim_best_has_half_the_error_of_the_regression(db):
    inputs = stored_inputs(folders.load(shared("public/kuskokwim-chinook")).stock, KINDS)
    result = replay(inputs, "06-12", "06-23", "07-05")
    score = {m: result.row("score", method=m).estimate for m in ("best", "regression")}
    assert score["best"] < 0.6 * score["regression"]
    assert 0.7 <= result.row("coverage_80", method="best").estimate <= 0.9


def test_a_forecast_of_the_total_run_is_scored_against_the_total_run(load_report):
    """The Stikine's 2013 operational plan prints 30% for its forecasts of 2005 to 2012."""
    result = replay(stored_inputs(load_report("stikine-chinook"), KINDS))
    assert result.row("cases", method="forecast").estimate == 8
    assert result.row("mape", method="forecast").estimate == pytest.approx(0.30, abs=0.005)
    assert result.details.dates[0].outcomes[2009] == 15_006
