import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from runcast.services.service import free_port
from tests.fixtures.installation import Installation
from tests.fixtures.stocks import REPORTS


def test_help_lists_the_product_and_starts_nothing(installation):
    listed = [
        line.split()[0] for line in installation.run("--help").splitlines() if line[:1] == " "
    ]
    assert listed[:3] == ["serve", "load", "dump"]
    assert {"backup", "restore", "estimate"} <= set(listed)
    assert "makemigrations" not in listed
    assert not installation.home.exists()


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        (["estimat"], 'There is no command "estimat"; did you mean estimate?'),
        (["backup"], "The following arguments are required: file."),
    ],
)
def test_a_mistyped_command_is_refused_in_a_sentence(installation, words, sentence):
    assert installation.refusal(*words) == sentence
    assert not installation.home.exists()


def test_a_database_that_does_not_answer_is_refused_without_its_password(tmp_path):
    url = f"postgres://runcast:hunter2@127.0.0.1:{free_port()}/runcast"
    with Installation(tmp_path, DATABASE_URL=url) as installation:
        sentence = installation.refusal("status")
    assert sentence.startswith("The database is not answering (")
    assert "hunter2" not in sentence


def test_deployment_checks_are_clean_behind_https(tmp_path):
    with Installation(tmp_path, RUNCAST_URL="https://runcast.example.org") as installation:
        assert "no issues (0 silenced)" in installation.run("check", "--deploy")


def test_commands_begun_at_once_share_one_new_database_and_leave_nothing_running(installation):
    slugs = ["unuk-chinook", "yehring-coho", "chilkoot-coho"]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda slug: installation.run("load", REPORTS / slug), slugs))
    assert not installation.running_services()
    assert not (installation.home / "logs" / "broker.log").exists()

    listing = "print(__import__('json').dumps([s.slug for s in Stock.objects.all()]))"
    assert set(json.loads(installation.run("shell", "-v0", "-c", listing))) == set(slugs)
    sentence = installation.refusal("export", "nile-perch", "runs")
    assert sentence.startswith("There is no stock")
    assert not installation.running_services()
