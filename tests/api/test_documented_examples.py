"""The examples of docs/api.md, run as they are printed against a live server and worker."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from fisheries.models import Role
from fisheries.people.models import Token
from tests.fixtures.installation import PATIENCE, need

MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")


def example(heading, language):
    section = MANUAL.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    (code,) = re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)
    return code.replace("demo-river", "river")


@pytest.fixture
def run(live_server, river, member, tmp_path):
    need(shutil.which("curl") and shutil.which("sh"), "curl and sh")
    tokens = {role: Token.issue(member(river, role), "Docs") for role in (Role.VIEWER, Role.CREW)}

    def run(role, heading, language):
        done = subprocess.run(
            [{"sh": "sh", "python": sys.executable}[language], "-c", example(heading, language)],
            env={**os.environ, "RUNCAST_URL": live_server.url, "RUNCAST_TOKEN": tokens[role]},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_an_agency_pulls_what_is_published(run, river, issue):
    def nightly():
        return run(Role.VIEWER, "Follow publications each night", "python").splitlines()

    earlier = issue(river, None, as_of=date(2024, 6, 15))
    assert nightly() == [f"river 2024-06-15 {earlier.estimate} None"]
    issue(river, None, figure=30_000, reason="High water hid fish.")
    assert (nightly(), nightly()) == (["river 2024-06-22 30000.0 None"], [])
    table = run(Role.VIEWER, "Pull the published projection", "sh")
    first = next(csv.DictReader(table.splitlines()))
    assert (first["quantity"], first["estimate"]) == ("issued", "30000")
    printed = run(Role.CREW, "Pull the published projection", "python")
    assert float(printed.split()[0]) == 30_000


def test_a_crew_sends_and_the_working_projection_follows(run, worker, tmp_path):
    def projected():
        estimate, lower, upper = map(float, run(Role.CREW, "Working estimates", "python").split())
        assert lower < estimate < upper
        return estimate

    receipt = json.loads(run(Role.CREW, "Send records", "sh"))
    assert receipt | {"upload": 12} == json.loads(example("Send records", "json"))
    before = projected()
    (tmp_path / "drifts.csv").write_text("Date,Set,Minutes,Catch\n2024-06-23,1,120,60\n")
    assert json.loads(run(Role.CREW, "Send a file", "sh"))["counts"]["corrected"] == 1
    assert projected() > before


def test_no_example_goes_untried():
    assert len(re.findall(r"```(sh|python)\n", MANUAL)) == 6
