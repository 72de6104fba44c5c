import numpy as np
import pytest
from scipy import optimize, stats

from estimates.core.errors import CannotEstimateError
from estimates.core.ricker import Curves, fit_ricker, spearman_trend

FISH_CREEK_SPAWNERS = np.array([60_795.0, 65_548, 35_903, 15_494])
FISH_CREEK_RECRUITS = np.array([18_932.0, 127_935, 222_616, 72_561])


def fit(spawners, recruits, **options):
    return fit_ricker(spawners, recruits, np.random.default_rng(1), replicates=500, **options)


def test_fish_creek_chum_broods_1987_to_1990():
    curve = fit(FISH_CREEK_SPAWNERS, FISH_CREEK_RECRUITS).curve
    assert curve.log_alpha[0] == pytest.approx(2.5024, abs=0.001)
    # Recomputed from the report's tables. It prints only the goal range, 16,000 to 33,000.
    assert curve.smsy[0] == pytest.approx(20_291, abs=1)


def test_smsy_is_where_the_yield_is_largest():
    curve = Curves(np.array([1.5]), np.array([1e-4]))
    best = optimize.minimize_scalar(lambda s: s - s * np.exp(1.5 - 1e-4 * s), bounds=(0, 2e4))
    assert (curve.smsy[0], curve.msy[0]) == pytest.approx((best.x, -best.fun))


def test_curves_with_no_peak_or_no_surplus():
    curves = Curves(np.array([1.0, -0.5]), np.array([-1e-5, 1e-4]))
    assert curves.smsy.tolist() == curves.msy.tolist() == [np.inf, 0]
    assert curves.chance_of_yield(np.array([0.0, 100]), 0.9).tolist() == [0, 0]


def test_bias_correction_adds_half_the_variance():
    median = fit(FISH_CREEK_SPAWNERS, FISH_CREEK_RECRUITS)
    mean = fit(FISH_CREEK_SPAWNERS, FISH_CREEK_RECRUITS, bias_correction=True)
    assert mean.curve.log_alpha - median.curve.log_alpha == pytest.approx(median.sigma**2 / 2)


@pytest.mark.parametrize(
    ("spawners", "recruits", "complaint"),
    [
        ([1, 2], [3, 4], "there are 2"),
        ([1, 2, 3], [3, 0, 4], "above zero"),
        ([2, 2, 2], [3, 5, 4], "same escapement"),
    ],
)
def test_broods_that_fit_no_curve_are_refused(spawners, recruits, complaint):
    with pytest.raises(CannotEstimateError, match=complaint):
        fit(np.array(spawners, float), np.array(recruits, float))


def test_90_percent_intervals_hold_the_true_smsy():
    rng = np.random.default_rng(2)
    truth = Curves(np.array([1.5]), np.array([1e-4]))
    held = []
    for _ in range(300):
        spawners = rng.uniform(2000, 20_000, 25)
        recruits = truth.recruits(spawners)[0] * rng.lognormal(0, 0.5, 25)
        lower, upper = np.quantile(fit(spawners, recruits).replicates.smsy, [0.05, 0.95])
        held.append(lower <= truth.smsy[0] <= upper)
    assert 0.84 <= np.mean(held) <= 0.94


def test_spearman_agrees_with_scipy_when_values_tie():
    years, values = np.arange(8.0), np.array([5.0, 3, 3, 8, 2, 1, 1, 0])
    trend, expected = spearman_trend(years, values), stats.spearmanr(years, values)
    assert (trend.rho, trend.p) == pytest.approx((expected.statistic, expected.pvalue))
    assert spearman_trend(years, np.ones(8)) is None
