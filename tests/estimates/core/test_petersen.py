from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from estimates.core.censoring import Censored, censor
from estimates.core.errors import CannotEstimateError
from estimates.core.petersen import (
    Experiment,
    binomial,
    bootstrap,
    chapman,
    chapman_variance,
    estimate_abundance,
)

LARGE = Experiment(308, 761, 78, [Censored(1)])
MEDIUM = Experiment(75, 156, 16)


def estimate(experiment, replicates=20_000, seed=1):
    return estimate_abundance(experiment, replicates, np.random.default_rng(seed))


def test_yehring_creek_smolts_of_elliott_and_sterritt_1991():
    assert chapman(9951, 904, 116) == pytest.approx(76_978, abs=0.5)
    assert chapman_variance(9951, 904, 116) ** 0.5 == pytest.approx(6574, abs=0.5)


def test_unuk_1997_of_jones_and_others_1998():
    """The report drew 1,000 replicates, so its errors and limits are good to a few percent."""
    large, medium = estimate(LARGE), estimate(MEDIUM, seed=2)
    assert (round(large.estimate), round(medium.estimate)) == (2970, 701)
    assert (large.se, *large.interval()) == pytest.approx((277, 2499, 3636), rel=0.02)
    assert (medium.se, *medium.interval()) == pytest.approx((158, 489, 1109), rel=0.05)
    assert (large + medium).se == pytest.approx(320, rel=0.03)


def test_the_chain_of_binomials_is_the_multinomial_over_capture_histories():
    experiment = Experiment(330, 761, 78, [Censored(3), Censored(2, 10)])
    fish = experiment.abundance + 23
    histories = np.array([3, 2, 307 + 18 - 78, 78, 761 - 78]) / fish
    rng = np.random.default_rng(3)
    _, found, once, both, second, _ = rng.multinomial(round(fish), [*histories, 0], 100_000).T
    direct = chapman(once + both + found - 10 * found, second + both, both)
    levels = [0.025, 0.25, 0.5, 0.75, 0.975]
    assert np.quantile(bootstrap(experiment, 100_000, rng), levels) == pytest.approx(
        np.quantile(direct, levels), rel=0.004
    )


@pytest.mark.parametrize(("trials", "chance"), [(101, 0.5), (2600, 0.01), (300, 0.9), (10**5, 0.2)])
def test_the_quick_binomial_is_within_a_thousandth_of_the_exact_one(trials, chance):
    """Evenly spaced normal scores stand in for random ones, to leave out sampling noise."""
    scores = SimpleNamespace(standard_normal=lambda n: stats.norm.ppf((np.arange(n) + 0.5) / n))
    draws = binomial(np.full(100_000, float(trials)), chance, scores)
    observed = np.bincount(draws.astype(int), minlength=trials + 1).cumsum() / len(draws)
    assert np.abs(observed - stats.binom.cdf(np.arange(trials + 1), trials, chance)).max() < 0.001


def test_no_recaptures_give_a_lower_limit_and_no_upper_one():
    abundance = estimate(Experiment(100, 50, 0))
    lower, upper = abundance.interval()
    assert (upper, abundance.se, abundance.bias) == (None, None, None)
    assert 1000 < lower < 2500
    assert (abundance + estimate(LARGE)).interval()[1] is None


def test_one_recapture_is_not_given_the_narrow_interval_of_a_resample():
    abundance = estimate(Experiment(100, 50, 1))
    assert abundance.replicates.max() < 12_000 < abundance.interval()[1]


@pytest.mark.parametrize(
    ("experiment", "message"),
    [
        (Experiment(10, 50, 12), "12 recaptures but only 10 fish marked"),
        (Experiment(100, 5, 6), "6 recaptures but only 5 fish inspected"),
        (Experiment(0, 5, 0), "No fish were released"),
        (Experiment(10, 0, 0), "No fish were inspected"),
        (Experiment(10, 50, 0, [Censored(2, 10)]), "expand to more than the 10"),
    ],
)
def test_impossible_counts_are_refused(experiment, message):
    with pytest.raises(CannotEstimateError, match=message):
        estimate(experiment)


@pytest.mark.parametrize(
    ("returned", "in_sample", "fraction", "tags"),
    [(1, None, None, 1), (1, None, 0.1, 10), (3, 1, 0.1, 10), (2, 0, 0.1, 2), (0, 4, None, 4)],
)
def test_censoring(returned, in_sample, fraction, tags):
    assert censor(returned, in_sample, fraction).tags == pytest.approx(tags)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 5000), st.integers(1, 5000), st.floats(0, 1))
def test_any_possible_counts_give_finite_ordered_limits(marked, inspected, share):
    experiment = Experiment(marked, inspected, int(share * min(marked, inspected)))
    abundance = estimate(experiment, 300)
    lower, upper = abundance.interval()
    assert abundance.estimate >= experiment.seen - 1e-6
    assert np.isfinite(abundance.replicates).all()
    assert upper is None or 0 < lower <= abundance.estimate + 1 <= upper + 2
