import csv
import json

import numpy as np
import pytest

from estimates.core.errors import CannotEstimateError
from estimates.core.huggins import (
    Captures,
    huggins,
    length_design,
    rank_length_models,
    remove_nearest,
)
from tests.shared_data import shared

FIRST, SECOND = np.array([True, False, True]), np.array([False, True, True])


def test_without_length_it_is_the_petersen_estimate():
    captures = Captures(FIRST, SECOND, np.array([350.0, 450, 50]))
    fit = huggins(captures, *length_design("event", np.zeros(3)))
    assert (fit.abundance, fit.se**2) == pytest.approx((4000, 400 * 500 * 350 * 450 / 50**3))


def test_two_lengths_with_their_own_probabilities_are_two_petersen_estimates():
    weight = np.array([350.0, 450, 50, 90, 190, 10])
    captures = Captures(np.tile(FIRST, 2), np.tile(SECOND, 2), weight)
    lengths = np.repeat([1.0, -1.0], 3)
    fits = rank_length_models(captures, lengths)
    assert not any("quadratic" in model for model in fits)
    sizes, _ = fits["event*length"].abundances(np.array([lengths > 0, lengths < 0]))
    assert sizes == pytest.approx([4000, 2000])


def test_no_recaptures_are_refused():
    with pytest.raises(CannotEstimateError, match="needs recaptured fish"):
        rank_length_models(Captures(FIRST[:2], SECOND[:2], np.ones(2)), np.zeros(2))


def test_recaptures_come_off_the_nearest_lengths():
    left = remove_nearest(np.array([600.0, 700, 800]), np.full(3, 1.5), np.array([690.0, 705]), 1)
    assert list(left) == [1.5, 0, 1]


def test_northern_pike_of_the_petersen_package():
    """The package's optimiser stops a little short, hence four figures."""
    with shared("public/peer-cases/northern_pike.csv").open() as file:
        fish = list(csv.DictReader(file))
    cases = json.loads(shared("public/peer-cases/huggins_northern_pike.json").read_text())["cases"]
    first, second = (np.array([one["cap_hist"][at] == "1" for one in fish]) for at in (0, 1))
    captures = Captures(first, second, np.array([float(one["freq"]) for one in fish]))
    lengths = np.array([float(one["length"]) for one in fish])
    fits = rank_length_models(captures, (lengths - lengths.mean()) / lengths.std())
    assert next(iter(fits)) == "event*quadratic"

    sex = np.array([[one["Sex"] == sex for sex in "FM"] for one in fish], dtype=float)
    fits["sex"] = huggins(captures, np.hstack([sex, 0 * sex]), np.hstack([0 * sex, sex]))
    models = ["event", "sex", "event+length", "event*length", "event+quadratic", "event*quadratic"]
    for model, case in zip(models, cases, strict=True):
        fit, expected = fits[model], case["expected"]
        assert fit.log_likelihood == pytest.approx(expected["cond_loglik"], abs=1e-4)
        assert (fit.abundance, fit.se) == pytest.approx((expected["N"], expected["se_N"]), rel=2e-4)
