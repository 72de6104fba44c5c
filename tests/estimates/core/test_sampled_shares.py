import numpy as np
import pytest

from estimates.core.projection.share_power import share_power
from estimates.core.sampled_shares import Period, daily_shares

STARTS = (150, 165, 180)


def season(year, shares, se):
    return [
        Period(year, first, first + 14, first + 7, float(share), se)
        for first, share in zip(STARTS, shares, strict=True)
    ]


def past(usual=(0.6, 0.4, 0.2)):
    return [period for year in range(2010, 2020) for period in season(year, usual, 0.03)]


def test_exact_shares_stand_as_given():
    shares = daily_shares(past() + season(2020, (1, 0.3, 0), 0), 2020).shares
    assert shares[[150, 164, 165, 194]] == pytest.approx([1, 1, 0.3, 0], abs=1e-5)


def test_a_lone_share_stands_with_its_own_error():
    fit = daily_shares([Period(2020, 150, 170, 160, 0.4, 0.03)], 2020)
    one_fish = np.eye(366)[155]
    assert fit.shares[155] == pytest.approx(0.4)
    assert fit.covariance_with(one_fish)[155] ** 0.5 == pytest.approx(0.03, rel=0.01)


def test_a_share_is_drawn_toward_the_usual_one_by_its_error():
    sharp, rough = (
        daily_shares([*past(), Period(2020, 165, 179, 172, 0.6, se)], 2020).shares[170]
        for se in (0.005, 0.15)
    )
    assert sharp > 0.58
    assert 0.4 < rough < 0.43


def test_days_with_no_share_take_the_usual_one_for_their_date():
    assert daily_shares(past(), 2020).shares[[157, 187]] == pytest.approx([0.6, 0.2], abs=0.01)


def test_intervals_of_an_apportioned_sum_hold_it_and_beat_the_raw_shares():
    rng, fish = np.random.default_rng(3), np.zeros(366)
    fish[150:195] = 1 / 45
    scores, errors = [], []
    for _ in range(100):
        true = np.array([0.6, 0.45, 0.3]) + rng.normal(0, 0.03, (8, 1))
        true += rng.normal(0, 0.03, (8, 3))
        seen = true + rng.normal(0, 0.08, true.shape)
        fit = daily_shares([p for y, own in enumerate(seen) for p in season(y, own, 0.08)], 7)
        error = fit.shares @ fish - true[-1].mean()
        scores.append(error / np.sqrt(fit.covariance_with(fish) @ fish))
        errors.append([error, seen[-1].mean() - true[-1].mean()])
    assert 0.7 <= np.mean(np.abs(scores) < 1.2816) <= 0.9
    shrunk, raw = np.abs(errors).mean(axis=0)
    assert shrunk < 0.85 * raw


@pytest.mark.parametrize(("tell", "power"), [(True, 1), (False, 0)])
def test_shares_are_used_as_far_as_they_have_followed_the_runs(tell, power):
    rng = np.random.default_rng(0)
    runs, shares = rng.lognormal(10, 0.4, 12), rng.uniform(0.2, 0.8, 12)
    counts = runs * rng.lognormal(0, 0.05, 12) / (shares if tell else 0.5)
    assert share_power({p: counts * shares**p for p in (0, 0.5, 1)}, runs) == power
