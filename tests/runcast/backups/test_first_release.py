"""An office that 0.1.0 backed up becomes areas of one, and answers as it did."""

import csv
import io
import json
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command

from fisheries import store
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.models import Area, Stock, Upload
from fisheries.review.flags import accepted_flags, open_flags
from fisheries.uploads import service
from tests.fixtures.api import Script

RELEASED = Path(__file__).parents[2] / "released"
BEFORE = json.loads((RELEASED / "office-0.1.0.json").read_text(encoding="utf-8"))


def run(*words):
    call_command(*words, stdout=(output := io.StringIO()))
    return output.getvalue()


def as_it_was(now, was):
    """Without the fields that have been added since."""
    if isinstance(was, dict):
        return {key: as_it_was(now[key], value) for key, value in was.items()}
    return list(map(as_it_was, now, was)) + now[len(was) :] if isinstance(was, list) else now


@pytest.mark.django_db(transaction=True)
def test_each_stock_becomes_an_area_of_one_with_everything_whole(client, settings, tmp_path):
    settings.RUNCAST_BACKUPS = tmp_path
    run("restore", RELEASED / "office-0.1.0.zip", "--replace")
    alder, crew = Stock.objects.get(slug="alder"), User.objects.get(username="crew")
    assert [(a.slug, a.stocks.get().slug) for a in Area.objects.all()] == [
        ("alder", "alder"),
        ("birch", "birch"),
    ]

    script = Script(BEFORE["token"])
    for route, was in BEFORE["api"].items():
        assert as_it_was(script.get(route).json(), was) == was, route
    for words, text in BEFORE["exports"].items():
        was, now = (
            list(csv.DictReader(io.StringIO(t))) for t in (text, run("export", *words.split()))
        )
        assert as_it_was(now, was) == was, words
    kings = script.results("areas/alder/records/weir_counts/")
    assert {each["species"] for each in kings} == {"chinook"}
    assert list(alder.sites.values_list("catchability_changes", flat=True)) == [[2020], [], []]

    assert [flag.message for flag in open_flags(alder)] == BEFORE["open_flags"]
    assert accepted_flags(alder).count() == 1
    client.force_login(crew)
    sheet = alder.uploads.get(source="catch_effort.csv")
    original = client.get(f"/stocks/alder/history/{sheet.pk}/original/").getvalue()
    assert original.decode() == BEFORE["files"]["catch_effort"]
    assert client.get("/stocks/birch/history/").status_code == 404
    for upload in alder.uploads.all():
        assert client.get(f"/stocks/alder/history/{upload.pk}/").status_code == 200

    # The answer about its dates is remembered, and an export of its own is read back unchanged.
    birch = Stock.objects.get(slug="birch")
    assert (
        service.preview(service.Sending(birch, original, "again.csv")).plan.counts["unchanged"] == 3
    )
    exported = BEFORE["exports"]["alder weir_counts"].encode()
    assert service.preview(service.Sending(alder, exported, "x.csv")).plan.counts["unchanged"] == 3

    for source in ("2022 removed", "Drift removed", "Minutes corrected"):
        store.undo(Upload.objects.get(source=source), user=crew)
    drifts = KINDS["catch_effort"].records(alder).values_list("set", "minutes", "catch")
    assert list(drifts) == [("1", 30, 4), ("2", 25, 0), ("1", 30, 6), ("1", 20, 2)]

    # A second run of the species takes none of the first one's season figures.
    sites = [{"slug": "weir", "name": "Weir", "aliases": ["Fence"], "roles": ["weir"]}]
    late = {"slug": "late", "name": "Late", "species": "chinook", "timezone": alder.timezone}
    late = Description.parse(late | {"season": ["06-21", "09-30"], "sites": sites}).save(alder.area)
    counts = KINDS["weir_counts"]
    assert [each.count for each in counts.records(late)] == [8]
    assert [each.count for each in counts.records(alder)] == [700, 900, 5, 8]
    assert Stock.objects.create(slug="c", name="C", species="pink", timezone="UTC").area_id == 3
