"""Whatever is missing from a study, each analysis gives coherent figures or a refusal."""

from contextlib import suppress
from datetime import timedelta
from random import Random

import pytest

from estimates.core.errors import CannotEstimateError
from tests.tagging_studies import YEAR, given, row, run

QUESTIONS = [
    *(("mark-recapture", {"method": m}) for m in (None, "darroch", "huggins", "jolly-seber")),
    ("mark-recapture", {"size_classes": ("medium", "large")}),
    *(("composition", {"of": of}) for of in ("escapement", "run", "net")),
]


def patchy_study(random):
    def fish(site, first_day):
        length = random.randrange(500, 900, 10)
        age = random.choice(["1.2", "1.3", "R.3"])
        on = first_day + 7 * random.randrange(4)
        return row(site, on, length_mm=length, sex=random.choice("FM"), age=age)

    sites = random.choice([["north"], ["north", "south", "sea"], ["south", "sport"]])
    marks, lag = random.choice([1, 5, 40, 150]), random.choice([0, 7, 7, 30])
    releases = [fish("net", 0) | {"tag": str(tag)} for tag in range(marks)]
    seen = random.sample(releases, round(marks * random.choice([0, 0.05, 0.4, 1])))
    recoveries = [
        {"site": random.choice(sites), "date": one["date"] + timedelta(lag), "tag": one["tag"]}
        for one in seen
    ]
    inspections = [
        row(site, lag + on, size_class=size, inspected=random.choice([0, 30, 90]), marked=marked)
        for marked in [random.choice([None, None, 0, 2])]
        for site in sites
        for on in (7, 21)
        for size in ("medium", "large")
    ]
    study = {
        "tag_releases": releases,
        "tag_recoveries": recoveries,
        "inspections": inspections,
        "samples": [fish(random.choice([*sites, "weir"]), lag) for _ in range(marks)],
        "harvests": [row(site, count=random.choice([None, 0, 300])) for site in ("sea", "sport")],
        "weir_counts": [row("weir", on, count=random.choice([None, 0, 9])) for on in range(30)],
    }
    for kind, rows in study.items():
        for column in ("date", "tag", "length_mm", "size_class", "sex", "age"):
            lost = random.choice([0, 0, 0, 0, 0.2, 1])
            for one in (one for one in rows if column in one and random.random() < lost):
                if column != "date" or kind != "weir_counts":
                    del one[column]
                    one["year"] = YEAR
    return {kind: rows if random.random() > 0.1 else [] for kind, rows in study.items()}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(25))
def test_a_patchy_study_is_estimated_or_refused(seed):
    random = Random(seed)
    inputs = given(patchy_study(random), managed_size_class=random.choice(["", "large"]))
    results = [run("sample-size", inputs)]
    for name, settings in QUESTIONS:
        with suppress(CannotEstimateError):
            results.append(run(name, inputs, replicates=200, **settings))
    for found in (found for result in results for found in result.rows):
        if found.quantity not in ("bias", "recruits", "aic"):
            assert (found.estimate or 0) >= 0, found
        if found.upper is not None:
            assert 0 <= found.lower <= found.estimate + 1e-9 <= found.upper + 1e-6 < 1e7, found
