import csv
import io
import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command


@pytest.fixture
def estimate(stock, send):
    days = [date(year, 7, day) for year in (2019, 2020) for day in (1, 2, 3)]
    send(stock, "weir_counts", [{"date": d, "count": d.day * (d.year - 2018)} for d in days])

    def run(*words):
        output = io.StringIO()
        call_command("estimate", *words, stdout=output, stderr=io.StringIO())
        return output.getvalue()

    return run


def test_without_a_year_every_season_is_estimated(estimate):
    both = json.loads(estimate("river", "weir", "--format=json"))
    one = json.loads(estimate("river", "weir", "--year=2020", "--format=json"))
    assert {row["by"]["year"] for row in both["rows"]} == {2019, 2020}
    assert [row for row in both["rows"] if row["by"].pop("year") == 2020] == one["rows"]


def test_the_three_formats_give_the_same_rows(estimate):
    words = ("river", "weir", "--year=2020")
    names = [row["quantity"] for row in json.loads(estimate(*words, "--format=json"))["rows"]]
    table = csv.DictReader(io.StringIO(estimate(*words, "--format=csv")))
    assert [row["quantity"] for row in table] == names
    assert [line.split()[0] for line in estimate(*words).split("\n\n")[1].splitlines()][1:] == names


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        (["creek", "weir"], 'There is no stock "creek"'),
        (["river", "dam"], 'There is no analysis "dam"'),
        (["river", "weir", "--as-of=July"], "--as-of takes a date"),
        (["river", "weir", "--year=2019", "--as-of=2020-07-02"], "2019"),
        (["river", "weir", "--set=method"], "--set"),
        (["river", "weir", "--set=method=guess"], "method"),
        (["river", "weir", "--set=replicates=1000000000"], "replicates"),
        (["river", "mark-recapture"], "It needs tag"),
    ],
)
def test_a_refusal_is_one_sentence(estimate, words, sentence):
    with pytest.raises(CommandError, match=sentence) as refusal:
        estimate(*words)
    assert "\n" not in str(refusal.value)
