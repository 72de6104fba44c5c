import json

import numpy as np
import pytest
from scipy import stats

from estimates.core.errors import CannotEstimateError
from estimates.core.siblings import forecast_age, forecast_run, recent_average, regress
from estimates.core.simulation import River, simulate
from tests.shared_data import shared

YOUNGER = np.array([120.0, 340, 210, 90, 400, 260, 180, 300])
OLDER = np.array([700.0, 1500, 1250, 380, 2100, 1100, 1000, np.nan])
SIBLINGS = {"1.1": None, "1.2": "1.1", "1.3": "1.2", "1.4": "1.3"}


def simulated_returns(years, seed=1):
    seasons = simulate(River(), range(1900, 1900 + years), np.random.default_rng(seed)).seasons
    by_age = np.array([season.run_by_age for season in seasons], float)
    return dict(zip(SIBLINGS, by_age.T, strict=True))


@pytest.mark.parametrize("index", range(6))
def test_forecastr_atnarko_chinook(index):
    cases = json.loads(shared("public/peer-cases/sibling_regression.json").read_text())["cases"]
    given, expected = cases[index]["inputs"], cases[index]["expected"]
    model = {"through_origin": "through-origin", "log_power": "log"}[given["model"]]
    younger = np.array([*given["younger"], given["new_younger"]], float)
    fit = regress(younger, np.array([*given["older"], np.nan]), model)

    coefficients = [fit.intercept[-1], fit.slope[-1]] if fit.in_logs else [fit.slope[-1]]
    assert coefficients == pytest.approx(expected["coefficients"])
    assert fit.sigma[-1] == pytest.approx(expected["sigma"])
    assert fit.point[-1] == pytest.approx(expected["forecast"])
    # ForecastR lets a limit go negative, and scales the log model's limits as it does the mean.
    scale = fit.point[-1] / np.exp(fit.centre[-1]) if fit.in_logs else 1
    assert np.multiply(fit.interval(0.8), scale) == pytest.approx(np.maximum(expected["pi80"], 0))


def test_the_linear_model_gives_the_textbook_prediction_interval():
    x, y = YOUNGER[:-1], OLDER[:-1]
    line = stats.linregress(x, y)
    point = line.intercept + line.slope * 300
    variance = np.sum((y - line.intercept - line.slope * x) ** 2) / 5
    se = np.sqrt(variance * (1 + 1 / 7) + (line.stderr * (300 - x.mean())) ** 2)
    fit = regress(YOUNGER, OLDER, "linear")
    assert fit.point[-1] == pytest.approx(point)
    assert fit.interval(0.9) == pytest.approx(stats.t.interval(0.9, 5, point, se))


def test_the_average_takes_the_last_five_known_years():
    counts = np.array([1000, 10, 20, np.nan, 30, 40, 50, np.nan])
    assert recent_average(counts).point[-1] == 30


def test_best_is_the_model_that_would_have_missed_least():
    younger = np.random.default_rng(1).uniform(100, 1000, 20)
    older = np.append(0.01 * younger[:-1] ** 2, np.nan)
    forecast = forecast_age(older, younger, "best")
    assert forecast.model == min(forecast.errors, key=forecast.errors.get) == "log"
    assert forecast.points[-1] == pytest.approx(0.01 * younger[-1] ** 2)


@pytest.mark.parametrize(("model", "last_sibling"), [("linear", np.nan), ("log", 0)])
def test_an_age_whose_sibling_says_nothing_takes_the_average(model, last_sibling):
    forecast = forecast_age(OLDER, np.append(YOUNGER[:-1], last_sibling), model)
    assert (forecast.model, forecast.points[-1]) == ("average", pytest.approx(1166))


def test_a_past_forecast_is_the_one_that_could_have_been_made_then():
    returns = simulated_returns(30)
    past = forecast_run(returns, SIBLINGS).past_forecasts
    for year in (3, 9, 20, 29):
        then = forecast_run({age: counts[:year] for age, counts in returns.items()}, SIBLINGS)
        assert past[year] == pytest.approx(then.run)


def test_stikine_2013_discount():
    forecast = forecast_run({"1.3": np.array([32_032.0])}, {"1.3": None}, discount=0.3)
    assert round(forecast.run) == 22_422
    assert forecast.interval is None


def test_an_age_never_counted_is_refused():
    with pytest.raises(CannotEstimateError, match=r"age 1\.3"):
        forecast_run({"1.3": np.array([np.nan])}, {"1.3": None})


def test_80_percent_intervals_hold_about_80_percent_of_simulated_runs():
    returns = simulated_returns(425)
    held = []
    for year in range(25, 425):
        window = {age: counts[year - 25 : year] for age, counts in returns.items()}
        lower, upper = forecast_run(window, SIBLINGS, level=0.8).interval
        held.append(lower <= sum(counts[year] for counts in returns.values()) <= upper)
    assert 0.75 <= np.mean(held) <= 0.87
