import json

import pytest

from estimates.core.errors import CannotEstimateError
from estimates.core.sample_size import (
    equal_samples,
    expected_precision,
    other_sample,
    scales_to_read,
)
from tests.shared_data import shared


def test_stikine_operational_plan_of_2013():
    assert other_sample(30_332, 3300, 0.25) == 562


def test_precision_is_the_inverse_of_sample_size():
    assert expected_precision(30_332, 562, 3300) <= 0.25 < expected_precision(30_332, 561, 3300)
    both = equal_samples(5000, 0.1)
    assert (
        expected_precision(5000, both, both) <= 0.1 < expected_precision(5000, both - 1, both - 1)
    )


def test_tiny_samples_have_no_precision_to_speak_of():
    assert expected_precision(30_000, 20, 50) is None
    assert expected_precision(30_000, 0, 50) is None


def test_scales_of_thompson_1987():
    assert (scales_to_read(), scales_to_read(level=0.9), scales_to_read(0.1)) == (510, 403, 128)
    assert scales_to_read(readable=0.8) == 638


def test_a_sample_as_large_as_the_run_is_refused():
    with pytest.raises(CannotEstimateError, match="below the run of 1,000"):
        other_sample(1000, 1000, 0.25)


def test_recapr():
    """recapr finds D less exactly, which moves three of its 336 figures by one fish."""
    for case in json.loads(shared("public/peer-cases/robson_regier.json").read_text())["cases"]:
        run, marked = case["inputs"]["N"], case["inputs"]["n1"]
        for name, expected in case["expected"].items():
            level, precisions = float(name.removeprefix("conf_")), expected["relative_accuracy"]
            inspect = [other_sample(run, marked, precision, level) for precision in precisions]
            assert inspect == pytest.approx(expected["n2_given_n1"], abs=1)
            both = [equal_samples(run, precision, level) for precision in precisions]
            assert both == pytest.approx(expected["n_if_equal"], abs=1)
