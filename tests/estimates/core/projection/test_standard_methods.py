import numpy as np
import pytest
from scipy import stats

from estimates.core.errors import CannotEstimateError
from estimates.core.projection import student
from estimates.core.projection.regression import fit_line
from estimates.core.projection.timing import Resamples, expand

# Anscombe (1973), set I, with the runs in thousands.
INDEX = np.array([10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5], dtype=float)
RUNS = np.array([8040, 6950, 7580, 8810, 8330, 9960, 7240, 4260, 10840, 4820, 5680], dtype=float)


def test_anscombe_1973_set_one():
    line = fit_line(INDEX, RUNS)
    assert (line.intercept, line.slope) == pytest.approx((3000, 500), rel=1e-3)
    assert line.r_squared == pytest.approx(0.667, abs=1e-3)
    # At the mean index, from the residual sum of squares of 13.75 million on 9 degrees of freedom.
    reach = 2.262 * np.sqrt(13.75e6 / 9 * (1 + 1 / 11))
    expected = [7500 - reach, 7500 + reach]
    assert line.predict(9).quantiles([0.025, 0.975]) == pytest.approx(expected, rel=1e-3)


def straight_river(years, rng):
    index = rng.uniform(50, 150, years + 1)
    runs = 5000 + 100 * index + rng.normal(0, 1000, years + 1)
    return fit_line(index[:-1], runs[:-1]), index[-1], runs[-1]


def test_the_interval_does_not_shrink_to_nothing_as_years_are_added():
    rng = np.random.default_rng(1)
    line, index, _ = straight_river(1000, rng)
    for run in (line.predict(index), line.bootstrap(index, 1000, rng)):
        assert np.ptp(run.quantiles([0.025, 0.975])) == pytest.approx(2 * 1960, rel=0.1)


def test_both_regression_intervals_cover_a_new_year():
    rng = np.random.default_rng(2)
    levels = []
    for _ in range(400):
        line, index, run = straight_river(20, rng)
        levels.append([line.predict(index).cdf(run), line.bootstrap(index, 300, rng).cdf(run)])
    assert np.mean(np.abs(np.array(levels) - 0.5) < 0.4, axis=0) == pytest.approx(0.8, abs=0.05)


def test_a_line_never_projects_a_negative_run():
    assert fit_line(INDEX, RUNS - 4000).predict(0).quantiles(0.025) == pytest.approx(13)


@pytest.mark.parametrize(
    ("index", "why"), [(INDEX[:2], "needs 3 past seasons"), (np.zeros(5), "differed by this date")]
)
def test_the_regression_says_what_it_lacks(index, why):
    with pytest.raises(CannotEstimateError, match=why):
        fit_line(index, RUNS[: len(index)])


def test_timing_divides_by_the_usual_share():
    resamples = Resamples.draw(3, 1000, np.random.default_rng(1))
    run = expand(50, np.array([0.2, 0.25, 0.3]), np.array([50.0, 100, 200]), resamples)
    assert run.median == pytest.approx(50 / 0.25 * 100)


@pytest.mark.parametrize("years", [5, 30])
def test_the_timing_interval_covers_a_new_year(years):
    rng = np.random.default_rng(3)
    resamples = Resamples.draw(years, 1000, rng)
    levels = []
    for _ in range(500):
        shares, per_unit = rng.beta(8, 12, years + 1), rng.lognormal(5, 0.2, years + 1)
        amount = 10_000 * shares[-1] / per_unit[-1]
        levels.append(expand(amount, shares[:-1], per_unit[:-1], resamples).cdf(10_000))
    assert np.mean(np.abs(np.array(levels) - 0.5) < 0.4) == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize(
    ("amount", "share", "why"), [(0, 0.5, "No fish"), (5, 0.001, "Too little")]
)
def test_timing_says_what_it_lacks(amount, share, why):
    resamples = Resamples.draw(3, 100, np.random.default_rng(1))
    with pytest.raises(CannotEstimateError, match=why):
        expand(amount, np.full(3, share), np.ones(3), resamples)


def test_the_closed_form_t_agrees_with_scipy():
    x = np.linspace(-20, 20, 81)
    assert student.cdf(x) == pytest.approx(stats.t.cdf(x, 6), abs=1e-12)
    assert student.inverse_cdf(stats.t.cdf(x, 6)) == pytest.approx(x, rel=1e-3, abs=1e-6)
