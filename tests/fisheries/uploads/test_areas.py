"""Files sent to an area, and what a stock's sender may learn of the rest of it."""

import io
import json
from collections import Counter
from datetime import date

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fisheries.description import Description
from fisheries.kinds import AREA_KINDS, KINDS, kinds_of
from fisheries.models import Role
from fisheries.reading.grid import read_grid
from fisheries.reading.reader import read
from fisheries.uploads import service
from fisheries.uploads.blank_sheets import blank_sheet
from fisheries.uploads.reports import report
from tests.fisheries.uploads.conftest import Visit
from tests.fixtures.stocks import RIVER, USES
from tests.shared_data import shared

COUNTS = "Date,Chinook,Chum,Coho\n6/13/24,1,20,300\n7/13/24,2,40,600"


def sending(scope, text, user=None, **answers):
    return service.Sending(scope, text.encode(), "sheet.csv", user, answers)


def imported(tmp_path, text, *arguments):
    (path := tmp_path / "weir.csv").write_text(text)
    call_command("import", *arguments, str(path), stdout=(out := io.StringIO()))
    return out.getvalue()


def test_an_area_remembers_answers_but_not_the_species(area):
    text = "Day,Passage\n5/6/2024,4\n"
    assert service.send(sending(area, text, dates="day-first", species="chum")).upload
    (question,) = service.preview(sending(area, text)).questions
    assert (question.key, question.suggested) == ("species", "chum")
    assert AREA_KINDS["weir_counts"].records(area).get().date == date(2024, 6, 5)


def test_the_page_says_which_stocks_see_the_rows(client, area, member):
    client.force_login(member(area, Role.CREW))
    visit = Visit(client, area).upload(COUNTS)
    assert "Delta chum 2" in visit.text
    assert "Fall Chinook 1" in visit.text
    assert "There is no stock of coho yet From line 2 2" in visit.text
    assert "Coho 2 900" in visit.text
    assert visit.press("store").path.startswith("/areas/delta/history/")
    assert Visit(client, area.stocks.get(slug="fall")).stored() == [2]
    assert "All of this is stored already" in visit.upload(COUNTS).text


def test_a_previews_page_asks_no_more_of_a_larger_area(client, area, member):
    client.force_login(member(area, Role.CREW))
    visit, counts = Visit(client, area).upload(COUNTS), []
    for slug in ("coho", "pink"):
        with CaptureQueriesContext(connection) as queries:
            visit.go(visit.path).go("/areas/delta/upload/")
        counts.append(len(queries))
        another = {"slug": slug, "name": slug, "species": slug, "timezone": area.timezone}
        Description.parse(another | {"sites": [s | {"name": "x"} for s in USES]}).save(area)
        visit.upload(COUNTS)
    assert counts[0] == counts[1]


def test_one_set_serves_every_stock_and_each_stocks_checks_run(area):
    text = "Date,Set,Minutes,Species,Catch\n6/13/24,1,20,Chinook,2\n6/13/24,1,,Chum,5\n"
    text += "6/13/24,2,25,Chum,7"
    assert service.send(sending(area, text)).upload
    spring = KINDS["catch_effort"].records(area.stocks.get(slug="spring"))
    assert list(spring.values_list("minutes", "catch")) == [(20, 2), (25, 0)]
    assert service.preview(sending(area, text)).plan.counts["unchanged"] == 4
    fish = "Date,Site,Species,Length,Sex\n6/13/24,weir,Chinook,1810,F\n6/13/24,weir,Chum,1810,F"
    doubts = service.preview(sending(area, fish, kind="samples")).findings.doubts
    assert {doubt.line for doubt in doubts} == {2, 3}


def test_a_stock_offers_its_area_only_to_those_who_may_send_there(client, area, member):
    chum = area.stocks.get(slug="chum")
    client.force_login(crew := member(chum, Role.CREW))
    assert "to-area" not in Visit(client, chum).upload(COUNTS).html
    area.memberships.create(user=crew, role=Role.CREW)
    visit = Visit(client, chum).upload(COUNTS)
    assert "also has chinook and coho" in visit.text
    first = visit.path
    assert "Ready to store: 6 new records" in visit.press("to-area").text
    assert visit.go(first).path.startswith("/areas/delta/")


def test_the_command_tells_a_stock_from_its_area(stock, tmp_path):
    output = imported(tmp_path, COUNTS, "river", "weir_counts")
    assert "would keep every species: runcast import --area river" in output
    output = imported(tmp_path, COUNTS, "--area", "river")
    assert "4 new, 0 corrected, 2 unchanged" in output
    assert "There is no stock of chum yet, so only the area has 2 rows" in output


def test_a_stocks_preview_shows_no_record_outside_its_season(area, send, member):
    area.stocks.get(slug="fall").delete()
    spring = area.stocks.get(slug="spring")
    day = {"date": date(2024, 8, 1), "site": "weir", "species": "chinook"}
    send(area, "weir_counts", [day | {"count": 7531, "comments": "Private"}])
    for count in ("5", ""):
        text = f"Date,Count,Ad clips\n2024-08-01,{count},0"
        shown = report(service.preview(sending(spring, text, kind="weir_counts")))
        assert shown["counts"]["corrected"] == 1
        assert not {"7531", "Private"} & set(json.dumps(shown).replace('"', " ").split())


def test_an_areas_blank_sheets_are_read_as_their_kinds(area):
    for name, kind in kinds_of(area).items():
        reading = read(read_grid(blank_sheet(area, kind)), area, {"kind": name})
        assert {h.field for h in reading.headers.values()} == kind.columns.keys() - {"excluded"}


def sums(scope, name, column, **answers):
    reading = read(read_grid(shared(f"awkward/{name}").read_bytes()), scope, answers, name)
    assert not reading.interview.open
    assert not reading.findings.wrong
    rows = [row for records in reading.records for row in records.values]
    found = Counter()
    for row in rows:
        found[row.get("species")] += row.get(column) or 0
    return rows, found


def test_bethels_four_species(area):
    rows, cpue = sums(area, "bethel-all-species.csv", "cpue")
    assert len(rows) == 13_122
    expected = {"chinook": 19_310.73, "chum": 211_925.27, "coho": 124_962.56, "sockeye": 64_995.62}
    assert cpue == pytest.approx(expected, abs=0.005)


def test_willamettes_species_across(db):
    stock = Description.parse(RIVER | {"species": "steelhead", "season": ["11-01", "05-31"]}).save()
    for scope in (stock, stock.area):
        rows, counts = sums(scope, "willamette-dart.csv", "count", kind="weir_counts")
        winter = [row for row in rows if date(2009, 11, 1) <= row["date"] <= date(2010, 5, 31)]
        steelhead = [row for row in winter if row.get("species", "steelhead") == "steelhead"]
        assert sum(row["count"] or 0 for row in steelhead) == 21_631
    assert counts == {"steelhead": 296_501, "chinook": 528_257, "coho": 72_837}
    assert sum(row.get("jacks") or 0 for row in rows if row["species"] == "chinook") == 13_679


def test_the_kuskokwims_interviews(area):
    strata = {f"site:{name}": "bay" for name in ("A", "B", "C", "D1", "D2", "O")}
    rows, catches = sums(area, "kuskokwim-interviews.csv", "catch", dates="month-first", **strata)
    assert [catches[name] for name in ("chinook", "chum", "sockeye")] == [377, 32, 26]
    trips = {row["trip"]: row["minutes"] for row in rows}
    assert (len(trips), sum(filter(None, trips.values()))) == (138, 33_911)
