from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from fisheries.models import Role
from tests.fixtures.api import error_of

DRIFT = {"date": "2024-06-20", "site": "drift", "set": 1, "minutes": 30}
CATCHES = [DRIFT | {"species": "King", "catch": 4}, DRIFT | {"species": "chum", "catch": 9}]


def test_an_area_lists_its_sites_and_stocks(api, area, member):
    script = api(member(area, Role.VIEWER))
    assert [(a["slug"], a["stocks"]) for a in script.results("areas/")] == [
        ("delta", ["chum", "fall", "spring"])
    ]
    assert script.get("areas/delta/").json()["sites"][-1]["part_of"] == "gillnet"
    assert len(script.results("stocks/", area="delta")) == 3
    assert script.get("stocks/fall/").json()["season"] == ["07-01", "12-31"]


def test_one_list_of_records_feeds_every_stock(api, area, member):
    script = api(member(area, Role.CREW))
    assert script.send("areas/delta/records/catch_effort/", CATCHES).status_code == 201
    kings = script.results("areas/delta/records/catch_effort/", species="kings")
    assert [(each["species"], each["catch"]) for each in kings] == [("chinook", 4)]
    (chum,) = script.results("stocks/chum/records/catch_effort/")
    assert (chum["catch"], "species" in chum) == (9, False)
    assert script.results("stocks/fall/records/catch_effort/") == []

    assert script.send("stocks/chum/records/catch_effort/", [chum | {"minutes": 45}]).json()[
        "counts"
    ] == {"new": 0, "corrected": 1, "unchanged": 0, "removed": 0}
    assert script.results("stocks/spring/records/catch_effort/")[0]["minutes"] == 45


def test_a_file_feeds_every_stock(api, area, member):
    script = api(member(area, Role.CREW))
    sheet = b"Date,Species,Count\n2024-06-20,Chinook,5\n2024-08-20,Chinook,7\n2024-08-20,Coho,1\n"
    sent = {"file": SimpleUploadedFile("dam.csv", sheet), "kind": "weir_counts"}
    receipt = script.post("areas/delta/uploads/", sent).json()
    assert (receipt["stocks"], receipt["unseen"]) == ({"spring": 1, "fall": 1, "chum": 0}, 1)
    assert [each["count"] for each in script.results("stocks/fall/records/weir_counts/")] == [7]
    assert [each["stock"] for each in script.results("stocks/fall/uploads/")] == [None]
    assert script.results("stocks/chum/uploads/") == []


def test_a_stock_s_crew_sees_neither_the_area_nor_its_other_stocks(api, area, member):
    script = api(member(area.stocks.get(slug="chum"), Role.CREW))
    assert script.results("areas/") == []
    for path in ("areas/delta/", "areas/delta/records/weir_counts/", "stocks/fall/"):
        error_of(script.get(path), 404)


def test_a_stock_s_own_kinds_are_not_the_area_s(api, area, member):
    error = error_of(api(member(area, Role.CREW)).get("areas/delta/records/runs/"), 404)
    assert "use the stock's route" in error["message"]


def test_a_season_across_new_year_is_one_year_to_a_script(api, stock, crew):
    stock.season = ["11-01", "05-31"]
    stock.save()
    script, path = api(crew), "stocks/river/records/weir_counts/"
    days = ["2009-11-05", "2010-03-01", "2010-11-05"]
    script.send(path, [{"date": day, "count": "-2"} for day in days])
    read = script.results(path, year=2010)
    assert [(each["year"], each["date"]) for each in read] == [(2010, days[0]), (2010, days[1])]
    assert script.send(path, read).json()["counts"]["unchanged"] == 2


def test_an_idempotency_key_is_each_stock_s_own(api, area, member):
    script, key = api(member(area, Role.CREW)), {"Idempotency-Key": "monday"}
    for slug in ("spring", "chum"):
        path = f"stocks/{slug}/records/catch_effort/"
        assert script.send(path, [DRIFT | {"catch": 1}], headers=key).status_code == 201


def test_a_stock_s_uploads_count_only_its_own_records(api, area, member, send):
    rows = [("chinook", 20), ("chinook", 21), ("chum", 20)]
    days = [{"date": date(2024, 6, day), "species": each, "count": 1} for each, day in rows]
    send(area, "weir_counts", days[:1])
    send(area, "weir_counts", days)
    script = api(member(area.stocks.get(slug="chum"), Role.CREW))
    (upload,) = script.results("stocks/chum/uploads/")
    assert (upload["new"], upload["unchanged"], upload["kinds"]) == (1, 0, ["weir_counts"])


def test_jacks_are_not_taken_for_their_species(api, area, member):
    sent = [DRIFT | {"species": "Chinook jacks", "catch": 4}]
    response = api(member(area, Role.CREW)).send("areas/delta/records/catch_effort/", sent)
    assert '"Chinook jacks" says more than a species' in error_of(response, 400)["message"]
