import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.core.errors import CannotEstimateError
from estimates.core.tag_contribution import Known, by_ratio, by_tagged_fraction
from estimates.core.tag_expansion import ClipSample, Strata, decoding_rate, equal_exploitation
from tests.shared_data import shared

NOTHING_KNOWN = Known(np.zeros(0), np.zeros(0))
ONE = np.ones(1)


def strata(total, effective, tags, se=0):
    return Strata(*np.broadcast_arrays(*map(np.atleast_1d, (total * 1.0, se, effective, tags))))


def test_lost_heads_raise_the_harvest():
    sample = strata(1000, 200 * decoding_rate(10, 8, None, None), 10)
    assert by_tagged_fraction(sample, NOTHING_KNOWN, 0.5).total(ONE, 0.95).value == 125


def test_geiger_1990_first_example():
    harvest = by_tagged_fraction(strata(1000, 200, 10), NOTHING_KNOWN, 0.5).total(ONE, 0.95)
    assert (harvest.value, harvest.se) == pytest.approx((100, 30))


def test_agrees_with_cwtr():
    for case in json.loads(shared("public/peer-cases/cwt_harvest.json").read_text())["cases"]:
        given, expected = case["inputs"], case["expected"]
        rate = decoding_rate(
            *(
                given[name]
                for name in ("heads_shipped", "heads_received", "tags_detected", "tags_decoded")
            )
        )
        sample = strata(
            given["harvest"],
            given["sampled"] * rate,
            given["m"],
            (given["var_harvest"] or 0) ** 0.5,
        )
        theta, error = given["theta"], (given["var_inverse_theta"] or 0) * given["theta"] ** 2
        # A weir sample of just the size that has the case's θ and v(1/θ).
        clips = (1 - theta) / error if error else None
        fraction = ClipSample(clips / theta, clips) if clips else theta
        harvest = by_tagged_fraction(sample, NOTHING_KNOWN, fraction).total(ONE, 0.95)
        assert sample.expanded[0] == pytest.approx(expected["tagged"])
        assert harvest.value == pytest.approx(expected["r"])
        assert harvest.se**2 == pytest.approx(expected["var_r"] or 0)


def test_error_in_the_tagged_fraction_does_not_average_out_over_strata():
    weir = ClipSample(inspected=500, clips=25)
    whole = by_tagged_fraction(strata(10_000, 2000, 100), NOTHING_KNOWN, weir)
    split = by_tagged_fraction(strata(np.full(10, 1000), 200, 10), NOTHING_KNOWN, weir)
    assert split.total(np.ones(10), 0.95).se == pytest.approx(whole.total(ONE, 0.95).se)


def test_ratio_variances_are_the_textbook_sums():
    away, weir = strata(np.array([5000, 800]), [1000, 200], [12, 3]), strata(2000, 1500, 30)
    run = by_ratio(away, Known(np.array([2000.0]), np.zeros(1)), weir)
    w = [
        n**2 * (1 - s / n) * t * (1 - t / s) / (s * (s - 1))
        for n, s, t in [(5000, 1000, 12), (800, 200, 3), (2000, 1500, 30)]
    ]
    fishery, everything = np.array([1.0, 0, 0]), np.ones(3)
    rate = 60 / (60 + 12 + 40)
    assert run.total(fishery, 0.95).se == pytest.approx(2000 * (w[0] + 1.5**2 * w[2]) ** 0.5 / 40)
    assert run.share(fishery, everything, 0.95).se == pytest.approx(
        (w[0] * (1 - rate) ** 2 + (w[1] + w[2]) * rate**2) ** 0.5 / 112
    )


def test_no_tags_is_zero_with_an_upper_limit():
    harvest = by_tagged_fraction(strata(1000, 200, 0), NOTHING_KNOWN, 0.1).total(ONE, 0.95)
    assert (harvest.value, harvest.lower, harvest.upper) == pytest.approx((0, 0, 184.4), abs=0.1)


def test_one_fish_sampled_is_not_taken_as_certain():
    assert strata(100, 1, 1).sampling_variance() == pytest.approx([9900])


def test_no_tag_at_the_weir_is_refused():
    with pytest.raises(CannotEstimateError, match="tagged fraction is unknown"):
        by_tagged_fraction(strata(10, 5, 1), NOTHING_KNOWN, ClipSample(100, 0))
    with pytest.raises(CannotEstimateError, match="decoded at the weir"):
        by_ratio(strata(10, 5, 1), NOTHING_KNOWN, strata(100, 100, 0))


def test_bootstrap_has_no_upper_bound_when_one_clip_was_seen():
    run = by_tagged_fraction(strata(1000, 200, 10), NOTHING_KNOWN, ClipSample(100, 1))
    assert run.bootstrapped(500, np.random.default_rng(1)).total(ONE, 0.95).upper is None


counts = st.integers(0, 50)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(counts, st.floats(0.1, 60), counts, counts), min_size=1, max_size=4),
    st.booleans(),
    st.booleans(),
)
def test_any_counts_give_finite_numbers(rows, ratio, bootstrap):
    sample, known = strata(*np.array(rows).T), Known(np.array([40.0]), np.array([9.0]))
    run = (
        by_ratio(sample, known, strata(40, 1, 1))
        if ratio
        else by_tagged_fraction(sample, known, ClipSample(3, 3, 2, 1))
    )
    run = run.bootstrapped(20, np.random.default_rng(1)) if bootstrap else run
    caught, everything = np.append(np.ones(len(rows)), 0), np.ones(len(rows) + 1)
    for estimate in (run.total(caught, 0.95), run.share(caught, everything, 0.95)):
        assert all(x is None or 0 <= x < np.inf for x in vars(estimate).values())


@pytest.mark.parametrize("bootstrap", [False, True])
@pytest.mark.parametrize("ratio", [False, True])
def test_intervals_hold_the_true_harvest(ratio, bootstrap):
    rng, fish, held = np.random.default_rng(7), np.array([3000, 1500, 500]), 0
    known = Known(np.array([4000.0]), np.zeros(1))
    for _ in range(400):
        sample = strata(fish * 20, fish * 5, rng.binomial(fish, 0.02 * 0.25))
        clips = rng.binomial(3000, 0.02)
        run = (
            by_ratio(sample, known, strata(4000, 3000, clips))
            if ratio
            else by_tagged_fraction(sample, known, ClipSample(3000, clips))
        )
        run = run.bootstrapped(400, rng) if bootstrap else run
        harvest = run.total(np.array([1.0, 1, 1, 0]), 0.95)
        held += harvest.lower <= fish.sum() <= harvest.upper
    assert 0.92 <= held / 400 <= 0.98


def test_equal_exploitation_rejects_at_its_level_and_sees_a_difference():
    rng, factor, fishery = np.random.default_rng(3), np.array([4, 2.5, 1.2]), np.arange(3) < 2

    def rejections(means):
        tests = [equal_exploitation(factor, rng.poisson(means), fishery) for _ in range(1000)]
        return np.mean([test.p < 0.05 for test in tests])

    assert 0.03 <= rejections([[8, 6, 20], [16, 12, 40]]) <= 0.07
    assert rejections([[2, 1, 40], [16, 12, 40]]) > 0.8
