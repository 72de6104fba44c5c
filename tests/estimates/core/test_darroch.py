import json

import numpy as np
import pytest

from estimates.core.darroch import (
    Table,
    darroch,
    groups_from_labels,
    maximum_likelihood,
    pool_automatically,
)
from estimates.core.errors import CannotEstimateError
from tests.shared_data import shared


def table(recaptures, marked, unmarked):
    recaptures = np.array(recaptures, dtype=float)
    return Table(np.array(marked, dtype=float), recaptures.sum(axis=0) + unmarked, recaptures)


def peer_cases(name):
    return json.loads(shared(f"public/peer-cases/{name}.json").read_text())["cases"]


def spas_table(inputs):
    marked = np.sum(inputs["recaptures"], axis=1) + inputs["marked_not_recovered"]
    whole = table(inputs["recaptures"], marked, inputs["unmarked_recovered"])
    return whole.pooled(*(groups_from_labels(inputs[side]) for side in ("row_pool", "col_pool")))


def test_expected_counts_return_the_population_that_made_them():
    fish, tagging = np.array([4000, 9000]), np.array([0.1, 0.04])
    caught = np.array([[0.15, 0.04, 0.01], [0.02, 0.08, 0.1]]) * fish[:, None]
    counts = Table(fish * tagging, caught.sum(axis=0), caught * tagging[:, None])
    fit = darroch(counts)
    assert fit.strata == pytest.approx(fish)
    assert fit.goodness_of_fit.statistic == pytest.approx(0, abs=1e-6)
    swapped = darroch(counts.transposed())
    assert (swapped.by_recovery, swapped.abundance) == (True, pytest.approx(13_000))


def test_one_stratum_is_the_petersen_estimate():
    fit = darroch(table([[50]], [400], [450]))
    assert (fit.abundance, fit.se**2) == pytest.approx((4000, 400 * 500 * 350 * 450 / 50**3))


def test_a_negative_stratum_is_refused_and_the_pooled_estimate_offered():
    with pytest.raises(CannotEstimateError, match=r"negative.*pooled estimate.*3,841"):
        darroch(table([[10, 8], [8, 7]], [100, 200], [200, 200]))


def test_a_singular_table_is_refused():
    with pytest.raises(CannotEstimateError, match=r"singular.*pooled estimate"):
        darroch(table([[20, 10], [10, 5]], [100, 200], [200, 200]))


def test_more_recaptures_than_marks_in_a_stratum_are_refused():
    with pytest.raises(CannotEstimateError, match="more recaptures than marked"):
        darroch(table([[20, 1], [1, 15]], [15, 200], [200, 200]))


def test_pooling_joins_thin_strata_and_leaves_sound_ones():
    counts = table([[30, 5, 0], [4, 40, 2], [0, 3, 1]], [300, 400, 30], [350, 500, 40])
    pooling = pool_automatically(counts)
    assert pooling.rows == pooling.columns == ((0,), (1, 2))


def test_pooling_does_not_hide_a_negative_stratum_in_one_cell():
    pooling = pool_automatically(table([[10, 8], [8, 7]], [100, 200], [200, 200]))
    assert pooling.rows == pooling.columns == ((0,), (1,))


def test_recapr():
    (case,) = peer_cases("darroch_recapr")
    given, expected = case["inputs"], case["expected"]
    counts = table(given["recaptures"], given["marked"], given["unmarked_recovered"])
    fit = darroch(counts)
    assert (fit.abundance, fit.se) == pytest.approx((expected["Nhat"], expected["se_Nhat"]))
    assert fit.strata == pytest.approx(expected["Nhat_strata1"])
    assert darroch(counts.transposed()).strata == pytest.approx(expected["Nhat_strata2"])


@pytest.mark.parametrize("river", ["conne1991", "conne1992", "harrisonf2011"])
def test_spas(river):
    """SPAS uses observed information and we expected, which part by up to 10% on a boundary."""
    for case in peer_cases(f"spas_{river}"):
        counts, expected = spas_table(case["inputs"]), case["expected"]
        fit = maximum_likelihood(counts)
        assert counts.pooled_abundance == pytest.approx(expected["chapman"])
        assert fit.on_boundary == expected["on_boundary"]
        # Conne 1991's last week has no recaptures, so its unpooled likelihood has a flat ridge.
        singular = not counts.recaptures.sum(axis=1).all()
        assert fit.abundance == pytest.approx(expected["N"], rel=2e-3 if singular else 1e-5)
        assert fit.se == pytest.approx(expected["se_N"], rel=0.1 if fit.on_boundary else 1e-3)
        if fit.goodness_of_fit:
            assert fit.goodness_of_fit.statistic == pytest.approx(expected["gof_chisq"], abs=1e-3)
        if singular or fit.on_boundary:
            with pytest.raises(CannotEstimateError):
                darroch(counts)
