import csv
import json

import numpy as np
import pytest

from estimates.core.composition import Sample, Strata, join_thin_strata, mean_length, share
from estimates.core.errors import CannotEstimateError
from tests.shared_data import shared

MEMBER = np.array([True, False, True, False])


def tallies(*counts):
    return Sample(np.array([0, 0, 1, 1]), np.array(counts, dtype=float), np.full(4, np.nan))


def test_age_1_4_of_unuk_1997():
    strata = Strata.independent(np.array([701.0, 2970]), np.array([158.0, 277]) ** 2)
    found = share(strata, tallies(1, 143, 308, 344), MEMBER)
    assert (round(found.abundance), round(found.abundance_variance**0.5)) == (1408, 143)


def test_a_counted_stratum_sampled_in_full_has_no_error():
    strata = Strata.independent(np.array([50.0, 100]), np.zeros(2))
    found = share(strata, tallies(10, 40, 20, 80), MEMBER)
    assert (found.abundance, found.abundance_variance) == (30, 0)
    assert found.proportion_interval() == (0.2, 0.2)


def test_a_class_derived_from_another_adds_error_to_numbers_but_not_to_shares():
    sizes, sample = np.array([500.0, 3000]), tallies(90, 10, 100, 400)
    together = np.outer(sizes, sizes) * 0.1**2
    derived = share(Strata(sizes, together), sample, MEMBER)
    apart = share(Strata.independent(sizes, together.diagonal()), sample, MEMBER)
    assert derived.abundance_variance > apart.abundance_variance
    assert derived.proportion_variance < apart.proportion_variance


def test_an_unsampled_stratum_is_refused():
    with pytest.raises(CannotEstimateError, match="at least one sampled fish"):
        share(Strata.independent(np.ones(2), np.zeros(2)), tallies(5, 5, 0, 0), MEMBER)


def test_mean_length_is_weighted_by_stratum_and_unknown_without_lengths():
    strata = Strata.independent(np.array([900.0, 100]), np.zeros(2))
    sample = Sample(np.array([0, 0, 1, 1]), np.ones(4), np.array([590.0, 610, 790, 810]))
    assert mean_length(strata, sample, np.ones(4, bool)).mean == pytest.approx(620)
    assert mean_length(strata, sample, np.array([True, False, False, False])).se is None
    assert mean_length(strata, tallies(1, 1, 1, 1), MEMBER) is None


def test_thin_weeks_join_their_neighbours():
    assert list(join_thin_strata(np.array([0, 3, 20, 15, 0, 12, 2, 0]), 10)) == [
        0,
        0,
        0,
        1,
        2,
        2,
        2,
        2,
    ]


def test_dsftools():
    """With estimated strata, its shares' errors are 1 to 2% below ours."""
    with shared("public/peer-cases/asl_sim_data.csv").open() as file:
        aged = [fish for fish in csv.DictReader(file) if fish["age"]]
    for case in json.loads(shared("public/peer-cases/asl_stratified.json").read_text())["cases"]:
        given, expected = case["inputs"], case["expected"]
        fish = [one for one in aged if one["stratum"] or not given["stratified"]]
        sizes = np.atleast_1d(given["Nhat"])
        strata = Strata.independent(sizes, np.atleast_1d(given.get("se_Nhat", 0 * sizes)) ** 2.0)
        sample = Sample(
            np.array([int(one["stratum"]) - 1 if given["stratified"] else 0 for one in fish]),
            np.ones(len(fish)),
            np.array([float(one["length"] or "nan") for one in fish]),
        )
        for at, age in enumerate(expected["category"]):
            member = np.array([one["age"] == age for one in fish])
            found, length = share(strata, sample, member), mean_length(strata, sample, member)
            for name, ours, tolerance in [
                ("phat", found.proportion, 1e-9),
                ("Nhat", found.abundance, 1e-9),
                ("mn_length", length.mean, 1e-9),
                ("se_phat", found.proportion_variance**0.5, 0.02),
                ("se_Nhat", found.abundance_variance**0.5, 0.002),
                ("se_length", length.se, 0.004),
            ]:
                assert ours == pytest.approx(expected[name][at], rel=tolerance), (age, name)
