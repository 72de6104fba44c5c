"""Other programs' cases, entered as records and run through the analysis."""

import csv
import json

import numpy as np
import pytest

from estimates.core.errors import CannotEstimateError
from tests.shared_data import shared
from tests.tagging_studies import day, given, row, run, stratified


def cases(name):
    return json.loads(shared(f"public/peer-cases/{name}.json").read_text())["cases"]


def table(name):
    with shared(f"public/peer-cases/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def estimate(study, **settings):
    return run("mark-recapture", given(study, size_classes={}), replicates=500, **settings)


def darroch(inputs, marked, **pooling):
    study = stratified(inputs["recaptures"], marked, inputs["unmarked_recovered"])
    rows, columns = np.shape(inputs["recaptures"])
    periods = {
        "periods": tuple(map(day, range(rows))),
        "recovery_periods": tuple(map(day, range(30, 30 + columns))),
    }
    return estimate(study, method="darroch", **periods, **pooling).row("abundance")


def test_recapr():
    (case,) = cases("darroch_recapr")
    found = darroch(case["inputs"], case["inputs"]["marked"])
    assert (found.estimate, found.se) == pytest.approx((54_053.47, 4890.999))


@pytest.mark.parametrize("river", ["conne1991", "conne1992", "harrisonf2011"])
def test_spas(river):
    """We refuse what SPAS fits on a boundary, or with a release stratum never recaptured."""
    for case in cases(f"spas_{river}"):
        inputs, expected = case["inputs"], case["expected"]
        recovered = np.sum(inputs["recaptures"], axis=1)
        marked = (recovered + inputs["marked_not_recovered"]).tolist()
        pools = {"pool_releases": inputs["row_pool"], "pool_recoveries": inputs["col_pool"]}
        _, groups = np.unique(inputs["row_pool"], return_inverse=True)
        if expected["on_boundary"] or not np.bincount(groups, recovered).all():
            with pytest.raises(CannotEstimateError, match=f"{expected['chapman']:,.0f}"):
                darroch(inputs, marked, **pools)
        elif groups.max() == 0:
            assert darroch(inputs, marked, **pools).estimate == pytest.approx(expected["chapman"])
        else:
            found = darroch(inputs, marked, **pools)
            assert found.estimate == pytest.approx(expected["N"], rel=1e-5)
            assert found.se == pytest.approx(expected["se_N"], rel=1e-3)


def test_northern_pike_of_the_petersen_package():
    study = {"tag_releases": [], "tag_recoveries": [], "samples": []}
    for tag, fish in enumerate(table("northern_pike")):
        length = 25.4 * float(fish["length"])
        if fish["cap_hist"][0] == "1":
            study["tag_releases"].append(row("net", 0, tag=str(tag), length_mm=length))
        if fish["cap_hist"][1] == "1":
            study["samples"].append(row("north", 30, length_mm=length))
        if fish["cap_hist"] == "11":
            study["tag_recoveries"].append(row("north", 30, tag=str(tag)))
    study["inspections"] = [row("north", 30, inspected=len(study["samples"]))]
    result = estimate(study, method="huggins")
    models = ["event", None, "event+length", "event*length", "event+quadratic", "event*quadratic"]
    for model, case in zip(models, cases("huggins_northern_pike"), strict=True):
        if model:
            found, expected = result.row("model_abundance", model=model), case["expected"]
            assert (found.estimate, found.se) == pytest.approx(
                (expected["N"], expected["se_N"]), rel=2e-4
            )
    assert result.row("abundance").estimate == pytest.approx(found.estimate)


def test_auke_lake_cutthroat_of_fsa():
    """Its nine years are entered as nine days."""
    study = {"tag_releases": [], "tag_recoveries": []}
    for fish in table("cutthroat_auke_lake"):
        first, *later = [at for at in range(9) if fish[f"y{1998 + at}"] == "1"]
        study["tag_releases"].append(row("net", first, tag=fish["id"]))
        study["tag_recoveries"] += [row("north", at, tag=fish["id"]) for at in later]
    result = estimate(study, method="jolly-seber")
    expected = cases("jolly_seber")[0]["expected"]
    for quantity, name, last in (
        ("abundance", "N", 8),
        ("survival", "phi", 7),
        ("recruits", "B", 7),
    ):
        found = [result.row(quantity, occasion=n) for n in range(2, last + 1)]
        assert [one.estimate for one in found] == pytest.approx(expected[name][1:last])
        assert [one.se for one in found] == pytest.approx(expected[f"{name}.se"][1:last])
