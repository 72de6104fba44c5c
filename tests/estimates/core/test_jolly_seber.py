import json

import numpy as np
import pytest

from estimates.core.errors import CannotEstimateError
from estimates.core.jolly_seber import Summary, escapement, jolly_seber
from tests.shared_data import shared

CAUGHT = np.array([150.0, 35, 174, 75, 100])
RECAPTURES = np.array(
    [[0.0, 1, 4, 1, 4], [0, 0, 5, 2, 0], [0, 0, 0, 6, 8], [0, 0, 0, 0, 8], [0, 0, 0, 0, 0]]
)


def entered(caught=CAUGHT, recaptures=RECAPTURES):
    return escapement(caught, caught, recaptures, 2000, np.random.default_rng(1))


def test_yehring_creek_1990_of_elliott_and_sterritt_1991():
    """The report's program leaves M unadjusted in φ, and prints 1.1333, 0.4227 and B₂ = 740.07."""
    fit = jolly_seber(Summary.from_recaptures(CAUGHT, CAUGHT, RECAPTURES))
    assert fit.abundance[1:4] == pytest.approx([747, 1586.67, 838.53], abs=0.005)
    assert fit.abundance_se[1:4] == pytest.approx([782.88, 806.20, 419.57], abs=0.005)
    assert fit.survival[:3] == pytest.approx([0.2767, 1.2009, 0.4316], abs=5e-5)
    assert (fit.recruits[1], fit.recruits_se[1]) == pytest.approx((689.61, 1033.56), abs=0.005)


def test_escapement_is_the_first_abundance_plus_the_recruits():
    abundance = entered()
    assert abundance.estimate == pytest.approx(151 * 36 / 2 - 1 + 689.61 + 153.81, abs=0.01)
    lower, upper = abundance.interval()
    assert 495 <= lower < abundance.estimate < upper


def test_studies_that_cannot_support_an_estimate_are_refused():
    with pytest.raises(CannotEstimateError, match="three sampling occasions"):
        entered(CAUGHT[:2], RECAPTURES[:2, :2])
    with pytest.raises(CannotEstimateError, match="caught again"):
        entered(recaptures=0 * RECAPTURES)
    with pytest.raises(CannotEstimateError, match="on occasion 2"):
        entered(recaptures=RECAPTURES * [1, 0, 1, 1, 1])
    with pytest.raises(CannotEstimateError, match="missed on one occasion"):
        entered(recaptures=RECAPTURES * np.eye(5, k=1))
    with pytest.raises(CannotEstimateError, match="Occasion 3 has more marked fish than"):
        entered(CAUGHT * [1, 1, 0, 1, 1])


def test_fsa():
    cases = json.loads(shared("public/peer-cases/jolly_seber.json").read_text())["cases"]
    for case in cases:
        counts = Summary(*(np.nan_to_num(np.array(case["inputs"][k], float)) for k in "nmRrz"))
        names = ["M", "M.se", "N", "N.se", "phi", "phi.se", "B", "B.se"]
        for name, ours in zip(names, vars(jolly_seber(counts)).values(), strict=True):
            theirs = np.array(case["expected"][name], dtype=float)
            # One variance is zero, which FSA's rounding makes negative and so missing.
            theirs[np.isnan(theirs) & (ours < 1e-6)] = 0
            assert ours == pytest.approx(theirs, abs=1e-6, nan_ok=True), (case["name"], name)
