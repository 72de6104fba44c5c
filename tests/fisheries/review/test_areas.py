"""An area's queue, and flags that follow a stock's view."""

from datetime import date, time, timedelta

import pytest

from fisheries import store
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.models import Role
from fisheries.review.flags import open_flags

QUEUE = "/areas/delta/review/"
MAY, AUGUST = date(2020, 5, 10), date(2020, 8, 10)
TOO_LONG = {"species": "chinook", "site": "weir", "length_mm": 1810}


@pytest.fixture
def stocks(area, work_on):
    work_on(area, Role.MANAGER)
    return {stock.slug: stock for stock in area.stocks.all()}


@pytest.fixture
def overlap(area, send):
    rows = [
        {"date": MAY, "site": "drift", "species": species, "catch": 1}
        | {"start": time(9, minute), "stop": time(9, minute + 20)}
        for species in ("chinook", "chum")
        for minute in (0, 10)
    ]
    return send(area, "catch_effort", rows)


def waiting(stocks):
    return {slug: n for slug, stock in stocks.items() if (n := open_flags(stock).count())}


def test_a_doubt_about_a_shared_set_is_settled_once(client, stocks, overlap):
    (item,) = client.get(QUEUE).context["items"]
    assert [stock.slug for stock in item.stocks] == ["chum", "spring"]
    answer = client.post(f"{QUEUE}accept/", {"flag": item.flag.pk}, follow=True)
    assert ("The flag is accepted" in answer.text, waiting(stocks)) == (True, {})
    (item,) = client.get(f"{QUEUE}accepted/").context["items"]
    client.post(f"{QUEUE}reopen/", {"flag": item.flag.pk})
    assert waiting(stocks) == {"spring": 1, "chum": 1}


def test_excluding_a_doubted_set_takes_all_its_catches(client, area, stocks, overlap):
    client.post(f"{QUEUE}{open_flags(area).first().pk}/exclude/", {"reason": "Torn net"})
    excluded = AREA_KINDS["catch_effort"].records(area).filter(excluded="Torn net")
    assert sorted(excluded.values_list("species", "start")) == [
        ("chinook", time(9, 10)),
        ("chum", time(9, 10)),
    ]
    assert waiting(stocks) == {}


def test_a_stock_settles_only_for_itself(client, stocks, overlap, work_on):
    client.post("/stocks/chum/review/accept/", {"flag": open_flags(stocks["chum"]).get().pk})
    assert waiting(stocks) == {"spring": 1}
    work_on(stocks["spring"], Role.MANAGER)
    page = client.get("/stocks/spring/review/").text
    assert ("overlap" in page, "chum" in page) == (True, False)


def test_a_record_that_two_stocks_see_is_listed_once(client, area, stocks, send):
    send(area, "conditions", [{"date": date(2099, 5, 1), "site": "weir", "flow": 9}])
    assert waiting(stocks) == {"spring": 1, "chum": 1}
    assert len(client.get(QUEUE).context["items"]) == 1
    assert client.get(QUEUE, {"stock": "fall"}).context["items"] == []


def test_a_stocks_own_record_is_excluded_and_brought_back_from_the_area(client, stocks, send):
    send(stocks["fall"], "runs", [{"year": 2019, "escapement": 900, "total_run": 100}])
    (item,) = client.get(QUEUE).context["items"]
    assert item.record.url.startswith("/stocks/fall/records/runs/")
    client.post(f"{QUEUE}{item.flag.pk}/exclude/", {"reason": "Misread"})
    (row,) = client.get(f"{QUEUE}excluded/").context["rows"]
    client.post(f"{row['record'].url}include/", {"version": row["version"]})
    assert KINDS["runs"].records(stocks["fall"]).get().excluded == ""


def test_flags_follow_what_is_sent_to_the_area(area, stocks, send):
    assert waiting(stocks) == {}
    send(area, "samples", [TOO_LONG | {"date": MAY}])
    assert waiting(stocks) == {"spring": 1}
    kind = AREA_KINDS["samples"]
    by = {"user": None, "source": "test"}
    moved = store.correct(area, kind, kind.records(area).get().pk, {"date": AUGUST}, **by)
    assert waiting(stocks) == {"fall": 1}
    store.undo(moved, user=None)
    assert waiting(stocks) == {"spring": 1}


def test_flags_follow_a_stocks_window_species_and_sites(area, stocks, send):
    sent = send(area, "samples", [TOO_LONG | {"date": AUGUST}])
    spring, chum, weir = stocks["spring"], stocks["chum"], area.sites.get(slug="weir")
    assert waiting(stocks) == {"fall": 1}
    spring.season, chum.species = ["01-01", "08-31"], "chinook"
    spring.save()
    chum.save()
    assert waiting(stocks) == {"spring": 1, "fall": 1, "chum": 1}
    chum.stop_using(weir)
    assert "chum" not in waiting(stocks)
    spring.stop_using(weir)
    store.undo(sent, user=None)
    spring.use(weir)
    assert waiting(stocks) == {}


@pytest.mark.parametrize(("count", "flags"), [(-19, 0), (-40, 0), (-900, 1)])
def test_a_net_count_far_below_zero(stock, send, flagged, count, flags):
    counts = [800, 1000, count, 700]
    send(
        stock,
        "weir_counts",
        [{"date": MAY + timedelta(n), "count": c} for n, c in enumerate(counts)],
    )
    assert [flag.split(" at ")[0] for flag in flagged()] == ["negative-count: -900"][:flags]


def test_an_indicator_may_foretell_a_later_season(stock, send, flagged):
    send(stock, "indicators", [{"year": stock.today().year + 2, "name": "Smolts", "value": 9}])
    assert flagged() == []
