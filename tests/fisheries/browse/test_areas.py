"""An area's records, and each stock's view of them."""

from datetime import date, time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fisheries import store
from fisheries.description import AreaDescription
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.models import Change, Role
from tests.fisheries.browse.test_editing import filled, submit
from tests.fixtures.stocks import AREA, USES

MAY, AUGUST = date(2020, 5, 10), date(2020, 8, 10)
SET = {"date": MAY, "site": "drift", "set": "1", "minutes": 20}
CATCHES, COUNTS = AREA_KINDS["catch_effort"], AREA_KINDS["weir_counts"]
AREA_SETS = "/areas/delta/records/catch_effort/"


@pytest.fixture
def catches(area, send):
    """By species, the ids of one set's catches."""
    caught = {"chinook": 3, "chum": 7777, "pink": 1}
    send(area, "catch_effort", [SET | {"species": s, "catch": n} for s, n in caught.items()])
    return dict(CATCHES.records(area).values_list("species", "id"))


def of(area, slug):
    return area.stocks.get(slug=slug)


def held(area, *columns):
    return sorted(CATCHES.records(area).values_list("species", *columns))


def test_an_areas_list_has_every_species_and_who_sees_it(client, area, catches, work_on):
    work_on(area)
    lines = client.get(AREA_SETS, {"sort": "species"}).context["lines"]
    assert [(line.cells[1].text, [s.slug for s in line.stocks]) for line in lines] == [
        ("Chinook", ["spring"]),
        ("Chum", ["chum"]),
        ("Pink", []),
    ]
    (row,) = client.get(AREA_SETS, {"species": "pink", "format": "csv"}).text.splitlines()[1:]
    assert row.startswith("2020,2020-05-10,drift,pink,,1,")
    assert "7,777" in client.get(f"{AREA_SETS}{catches['chinook']}/").text
    assert client.get("/areas/delta/records/runs/").status_code == 404


def test_a_set_corrected_through_one_stock_shows_nothing_of_the_others(
    client, area, catches, work_on
):
    work_on(of(area, "spring"))
    sets = "/stocks/spring/records/catch_effort/"
    address = f"{sets}{catches['chinook']}/correct/"
    assert "corrects them for every species" in client.get(address).text
    page = submit(client, address, minutes="25").text
    assert held(area, "minutes") == [("chinook", 25), ("chum", 25), ("pink", 25)]
    assert "other species were corrected with it" in page
    assert "7,777" not in page
    assert client.get(f"{sets}{catches['chum']}/").status_code == 404
    assert client.get(AREA_SETS).status_code == 404


def test_two_people_correcting_one_set_through_two_species(client, area, catches, work_on):
    work_on(area)
    chum = f"/stocks/chum/records/catch_effort/{catches['chum']}/correct/"
    mine = filled(client.get(chum)) | {"minutes": "30"}
    submit(client, f"/stocks/spring/records/catch_effort/{catches['chinook']}/correct/", minutes=25)
    answer = client.post(chum, mine)
    assert (answer.status_code, held(area, "minutes")[1]) == (409, ("chum", 25))
    client.post(chum, filled(answer))
    assert {minutes for _, minutes in held(area, "minutes")} == {30}


def test_a_catch_can_be_given_a_species_that_its_set_lacks(client, area, catches, work_on):
    work_on(area)
    address = f"{AREA_SETS}{catches['pink']}/correct/"
    assert "has a catch of chum already" in submit(client, address, species="chum").text
    submit(client, address, species="coho", minutes="25")
    assert held(area, "minutes") == [("chinook", 25), ("chum", 25), ("coho", 25)]


def test_adding_a_catch_never_changes_its_set(client, area, catches, work_on):
    work_on(area)
    coho = SET | {"species": "coho", "catch": 2}
    answer = submit(client, f"{AREA_SETS}add/", **coho | {"minutes": 45})
    assert "stored with 20" in answer.context["form"].errors["minutes"][0]
    assert "No stock has this species" in submit(client, f"{AREA_SETS}add/", **coho).text
    assert [minutes for _, minutes in held(area, "minutes")] == [20] * 4


def test_a_record_added_out_of_season_is_refused_by_its_date(client, area, send, work_on):
    send(of(area, "fall"), "weir_counts", [{"date": AUGUST, "count": 7777}])
    work_on(area)
    answer = submit(client, "/stocks/spring/records/weir_counts/add/", date=AUGUST, count=5)
    assert "outside the season of Spring Chinook" in answer.context["form"].errors["date"][0]
    assert "7,777" not in answer.text


def test_each_stocks_season_figure_can_be_excluded_from_the_area(client, area, send, work_on):
    for slug in ("spring", "fall"):
        send(of(area, slug), "weir_counts", [{"year": 2020, "count": 9}])
    work_on(area, Role.MANAGER)
    pk = COUNTS.records(area).first().pk
    client.post(f"/areas/delta/records/weir_counts/{pk}/exclude/", {"version": 0, "reason": "Hole"})
    assert list(COUNTS.records(area).values_list("excluded", flat=True)) == ["Hole", ""]


def test_a_stock_sees_only_its_own_removed_records(client, area, send, work_on):
    places = [("chinook", MAY), ("chinook", AUGUST), ("chum", MAY)]
    rows = [{"species": s, "date": day, "site": "weir", "count": 1} for s, day in places]
    sent = send(area, "weir_counts", rows)
    ids = list(COUNTS.records(area).order_by("id").values_list("id", flat=True))
    store.undo(sent, user=None)
    work_on(of(area, "spring"))
    counts = "/stocks/spring/records/weir_counts/"
    assert [row.id for row, _ in client.get(f"{counts}removed/").context["rows"]] == ids[:1]
    assert [client.get(f"{counts}{pk}/").status_code for pk in ids] == [200, 404, 404]


def test_a_removal_from_before_there_were_areas_is_its_stocks(client, area, send, work_on):
    store.undo(send(of(area, "spring"), "weir_counts", [{"date": MAY, "count": 1}]), user=None)
    removal = Change.objects.get()
    del removal.before["species"], removal.before["owner"]
    removal.save()
    work_on(area)
    pages = ("stocks/spring", "stocks/chum", "areas/delta")
    lists = [client.get(f"/{page}/records/weir_counts/removed/").context["rows"] for page in pages]
    assert list(map(len, lists)) == [1, 0, 1]


def test_a_year_is_the_stocks_season(client, area, send, work_on):
    winter = {"slug": "winter", "name": "Winter", "species": "steelhead", "sites": USES}
    stock = AreaDescription.parse(AREA).parse_stock(winter | {"season": ["11-01", "05-31"]})
    stock = stock.save(area)
    days = [date(2009, 5, 1), date(2009, 11, 5), date(2010, 2, 1)]
    send(stock, "weir_counts", [{"date": day, "count": 1} for day in days])
    work_on(area)
    counts = "/stocks/winter/records/weir_counts/"
    lines = client.get(counts, {"year": 2010}).context["lines"]
    assert [(line.when, line.cells[0].text) for line in lines] == [
        ("1 Feb 2010", "2010"),
        ("5 Nov 2009", "2010"),
    ]
    rows = client.get(counts, {"format": "csv", "sort": "date"}).text.splitlines()[1:]
    assert [row[:15] for row in rows] == ["2009,2009-05-01", "2010,2009-11-05", "2010,2010-02-01"]
    assert len(client.get("/areas/delta/records/weir_counts/?year=2009").context["lines"]) == 2


@pytest.mark.parametrize(
    ("kind", "typed", "shown"),
    [
        ("stock_shares", {"site": "weir", "share": 0.4, "last_date": AUGUST}, "10 Aug 2020"),
        ("indicators", {"name": "Ocean index", "value": -1.5}, "-1.5"),
        ("issued", {"estimate": 4100}, "4,100"),
        ("conditions", {"site": "weir", "water_temp": -0.5}, "-0.5"),
        ("openings", {"start": time(6), "notice": "3-S-WR"}, "3-S-WR"),
        ("effort_counts", {"count": 2840}, "2,840"),
        ("interviews", {"trip": "17", "released": 1200}, "1,200"),
        ("weir_counts", {"count": -12, "jacks": 1300}, "1,300"),
        ("harvests", {"count": 5, "released": 1400, "effort": 9}, "1,400"),
    ],
)
def test_each_kind_can_be_added_listed_corrected_and_downloaded(client, stock, kind, typed, shown):
    address = f"/stocks/river/records/{kind}/"
    page = submit(client, f"{address}add/", date=MAY, **typed)
    assert shown in page.text
    assert shown in client.get(address).text
    submit(client, f"{page.request['PATH_INFO']}correct/", date=date(2019, 5, 10))
    assert KINDS[kind].records(stock).values_list("year", flat=True).get() == 2019
    assert "2019-05-10" in client.get(address, {"format": "csv"}).text
    assert client.get(address, {"format": "xlsx"}).content.startswith(b"PK")


def test_queries_do_not_grow_with_an_areas_stocks(client, area, catches, send, work_on):
    send(area, "weir_counts", [{"date": MAY, "site": "weir", "species": "chum", "count": -90}])
    work_on(area, Role.MANAGER)
    pages = ["records/", "records/catch_effort/", f"records/catch_effort/{catches['chum']}/"]
    pages += ["history/", f"history/{area.uploads.last().pk}/", "review/"]

    def queries():
        client.get("/areas/delta/review/")
        with CaptureQueriesContext(connection) as made:
            for scope in ("areas/delta", "stocks/chum"):
                assert {client.get(f"/{scope}/{page}").status_code for page in pages} == {200}
        return len(made)

    few = queries()
    for species in ("pink", "chum"):
        more = {"slug": f"more-{species}", "name": species, "species": species, "sites": USES}
        AreaDescription.parse(AREA).parse_stock(more).save(area)
    assert queries() == few
