from dataclasses import replace

import numpy as np
import pytest

from estimates.core import mixed_stock
from estimates.core.mixed_stock import Experiment

SHARES = np.array([[0.6, 0.3, 0.1], [0.2, 0.3, 0.5], [0.4, 0.5, 0.1]])
DAYS = np.array([[10.0, 25, 90], [12, 28, 80], [8, 30, 95]])
EXPLOITATION = np.array([0.5, 0.7, 0.9])


def expected_experiment(release_sites=2, immediate=0.3, daily=0.015):
    """What 5,000 tags a site give on average, with 70% reported and a fifth inspected."""
    days = DAYS[:release_sites]
    caught = 5000 * SHARES[:release_sites] * (1 - immediate) * np.exp(-daily * days) * EXPLOITATION
    return Experiment(
        released=np.full(release_sites, 5000.0),
        reported=caught * 0.7,
        days_at_large=days,
        exploitation=EXPLOITATION,
        unit=np.arange(3),
        downstream=np.zeros(3, bool),
        inspected=np.full(3, 100_000),
        marked=caught.sum(axis=0) / 5,
        fraction_inspected=np.full(3, 0.2),
    )


def solved(experiment, mortality="shared", reporting="pooled"):
    fractions = mixed_stock.reporting_fractions(experiment, reporting)
    return mixed_stock.solve(experiment, mixed_stock.expand(experiment, fractions), mortality)


@pytest.mark.parametrize("release_sites", [2, 3])
def test_recovers_the_losses_and_shares_that_made_the_data(release_sites):
    solution = solved(expected_experiment(release_sites))
    assert solution.daily_loss_rate[0] == pytest.approx(0.015, rel=1e-6)
    assert solution.immediate_mortality[0] == pytest.approx(0.3, rel=1e-5)
    assert solution.share[0] == pytest.approx(SHARES[:release_sites], rel=1e-5)


def test_three_release_sites_get_the_least_squares_fit():
    experiment = replace(expected_experiment(3), released=np.array([5200.0, 4900, 4700]))
    solution = solved(experiment)

    def misfit(immediate, daily):
        tagged = experiment.reported / 0.7 / EXPLOITATION * np.exp(daily * DAYS) / (1 - immediate)
        return ((tagged.sum(axis=1) - experiment.released) ** 2).sum()

    k, j = solution.immediate_mortality[0, 0], solution.daily_loss_rate[0]
    nearby = [misfit(k + dk, j + dj) for dk in (-1e-3, 0, 1e-3) for dj in (-1e-5, 0, 1e-5)]
    assert misfit(k, j) == min(nearby)


def test_no_shared_solution_when_distant_stocks_survive_better_or_with_one_release_site():
    assert not solved(expected_experiment(daily=-0.005)).solved.any()
    assert not solved(expected_experiment(release_sites=1)).solved.any()


def test_by_site_gives_each_release_site_its_own_mortality():
    experiment = replace(expected_experiment(daily=0), released=np.array([5000.0, 7000]))
    assert solved(experiment, "by-site").immediate_mortality[0] == pytest.approx([0.3, 0.5])


def test_downstream_recaptures_count_for_mortality_but_have_no_share():
    solution = solved(replace(expected_experiment(), downstream=np.array([True, False, False])))
    assert solution.immediate_mortality[0] == pytest.approx(0.3)
    assert solution.share[0, 0] == pytest.approx([0, 0.75, 0.25])


def test_reporting_by_unit_is_capped_and_pooled_where_not_inspected():
    experiment = replace(
        expected_experiment(),
        reported=np.array([[30.0, 20, 5], [0, 0, 0]]),
        marked=np.array([12, 2, 0]),
        fraction_inspected=np.array([0.2, 0.2, 0]),
    )
    fractions = mixed_stock.reporting_fractions(experiment, "by-unit")
    assert fractions == pytest.approx([0.5, 1, 50 / 70])


def test_the_tagging_years_own_runs_predict_its_own_shares():
    runs = np.array([1e5, 4e6, 2e4])
    vulnerability = mixed_stock.vulnerability(SHARES, runs)
    assert vulnerability.max(axis=1) == pytest.approx(1)
    assert mixed_stock.predicted_share(vulnerability, runs) == pytest.approx(SHARES)


def test_intervals_hold_the_true_shares():
    rng, mean, held = np.random.default_rng(5), expected_experiment(), []
    for _ in range(150):
        seen = replace(mean, reported=rng.poisson(mean.reported), marked=rng.poisson(mean.marked))
        fractions = mixed_stock.reporting_fractions(seen, "pooled")
        draws = mixed_stock.solve(seen, mixed_stock.simulate(seen, fractions, 400, rng), "shared")
        lower, upper = np.quantile(draws.share, [0.025, 0.975], axis=0)
        held.append((lower <= SHARES[:2]) & (SHARES[:2] <= upper))
    assert 0.92 <= np.mean(held) <= 0.98
