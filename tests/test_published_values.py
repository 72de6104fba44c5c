"""Each demo report stock, loaded and estimated by command, against its `expected.csv`."""

import csv
import io
import json
from functools import cache

import pytest
from django.core.management import call_command

from runcast.demo.loading import REPORTS

FOLDERS = sorted(path.parent for path in REPORTS.glob("*/expected.csv"))


def test_every_report_stock_has_values_to_meet():
    assert FOLDERS == sorted(path.parent for path in REPORTS.glob("*/stock.toml")) != []


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_reports_values_are_reproduced(db, folder):
    call_command("load", folder, stdout=io.StringIO(), stderr=io.StringIO())

    @cache
    def figures(analysis, year, settings):
        words = [f"--set={setting}" for setting in settings.split(";") if setting]
        words += [f"--year={year}"] if year else []
        printed = io.StringIO()
        call_command("estimate", folder.name, analysis, "--format=json", *words, stdout=printed)
        result = json.loads(printed.getvalue())
        named = [(row["quantity"], row) for row in result["rows"]]
        named += [(test["name"], test) for test in result["tests"]]
        return {
            (name, frozenset(f"{group}={value}" for group, value in each["by"].items())): each
            for name, each in named
        }

    with (folder / "expected.csv").open(encoding="utf-8") as file:
        for line in csv.DictReader(file):
            name = line["quantity"], frozenset(filter(None, line["by"].split(";")))
            found = figures(line["analysis"], line["year"], line["settings"])[name][line["field"]]
            assert found == pytest.approx(float(line["value"]), abs=float(line["tolerance"])), line
