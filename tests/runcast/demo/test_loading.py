from datetime import date

import pytest

from estimates.core.simulation import River, describe
from fisheries import folders, store
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.kinds.catch_effort import FishingSet
from fisheries.models import Area, Stock, Upload
from runcast.demo import load_demo, loading, progress
from runcast.demo.description import simulated_stocks
from runcast.demo.loading import keep_river_running
from runcast.demo.progress import AreaProgress, RiverProgress
from tests.stock_folder import write_stock_folder

TODAY = date(2025, 6, 20)
PEAK = date(2025, 6, 19)


@pytest.fixture
def _no_past(db, monkeypatch):
    monkeypatch.setattr(progress, "PAST_SEASONS", 0)


@pytest.fixture
def river(_no_past):
    keep_river_running(TODAY)
    return Stock.objects.get(slug="demo-river")


@pytest.fixture
def old_river(_no_past):
    """As 0.1.0 made it on 24 December, squeezed into three weeks."""
    stock = Description.parse(describe(River())).save()
    made = RiverProgress(date(2025, 12, 20), date(2025, 12, 20))
    rows = made.rows()["chinook"].items()
    batches = [store.Batch(KINDS[k], [store.Row(0, row) for row in each]) for k, each in rows]
    store.commit(stock, batches, user=None, source="Demo", receipt="demo:2025-12-20/2025-12-20")
    return stock


def counts(area):
    return {
        (species, name): found
        for species, stock in simulated_stocks(area).items()
        for name, kind in KINDS.items()
        if (found := kind.records(stock).count())
    }


def expected(through, peak=PEAK, simulation=AreaProgress):
    return {
        (species, name): len(rows)
        for species, by_kind in simulation(peak, through).rows().items()
        for name, rows in by_kind.items()
        if rows
    }


def test_the_demo_is_a_simulated_area_beside_credited_real_stocks_and_loads_once(db):
    today, peak = date(2026, 12, 24), date(2026, 12, 23)
    load_demo(today)
    area = Area.objects.get(slug="demo-river")
    chinook, sockeye, chum = stocks = area.stocks.order_by("pk")
    assert [stock.species for stock in stocks if stock.simulated] == ["chinook", "sockeye", "chum"]
    assert chinook.years("runs") == list(range(2002, 2028))
    for stock in stocks:
        assert stock.years("catch_effort") == list(range(2017, 2028))
        assert stock.newest_date == peak
    assert counts(area) == expected(peak, peak)
    assert FishingSet.objects.filter(area=area).count() == counts(area)["chum", "catch_effort"]
    assert [goal.site.slug for goal in sockeye.goals.all()] == ["weir", "south-fork-weir"]
    assert chum.sites.get(slug="sonar").roles == ["passage"]
    assert chinook.publications.count() == 2
    assert Stock.objects.filter(credit__startswith="Alaska Department").count() == 6

    Stock.objects.filter(slug="unuk-chinook").update(name="Renamed")
    uploads = Upload.objects.count()
    load_demo(today)
    assert (Upload.objects.count(), chinook.publications.count()) == (uploads, 2)
    assert Stock.objects.get(slug="unuk-chinook").name == "Renamed"


def test_a_later_start_adds_the_days_between(river):
    keep_river_running(date(2025, 6, 24))
    assert counts(river.area) == expected(date(2025, 6, 23))


def test_an_untouched_area_is_moved_to_today_when_its_run_is_past(river):
    loading.issue_bulletins()
    assert river.publications.exists()
    river.goals.update(lower=123)
    keep_river_running(date(2026, 1, 2))
    assert not river.publications.exists()
    new_year = date(2026, 1, 1)
    assert counts(Area.objects.get()) == expected(new_year, peak=new_year)
    assert [stock.years() for stock in Stock.objects.all()] == [[2026]] * 3
    assert river.goals.get().lower == 123


def test_what_a_user_entered_outlasts_the_season(river, send):
    day = {"date": TODAY, "site": "test-fishery", "set": "1", "minutes": 17, "catch": 99}
    send(river, "catch_effort", [day])
    send(river, "weir_counts", [{"date": PEAK, "site": "weir", "count": 7}])
    send(river, "runs", [{"year": 2025, "forecast": 123, "escapement": 456}])
    keep_river_running(date(2025, 7, 20))
    assert Area.objects.count() == 1
    keep_river_running(date(2025, 10, 1))

    drift = KINDS["catch_effort"].records(river).get(date=TODAY)
    assert (drift.catch, drift.minutes) == (99, 17)
    assert KINDS["weir_counts"].records(river).get(date=PEAK, site__slug="weir").count == 7
    run = KINDS["runs"].records(river).get()
    assert (run.forecast, run.escapement) == (123, 456)
    assert run.total_run == sum(r.count for r in KINDS["returns_by_age"].records(river))
    assert Stock.objects.get(slug="demo-river-2-chum").newest_date == date(2025, 9, 30)


def test_an_area_with_someones_own_stock_is_not_simulated_afresh(river):
    Stock.objects.create(area=river.area, slug="coho", name="Coho", species="coho")
    keep_river_running(date(2025, 7, 20))
    assert counts(river.area) == expected(date(2025, 7, 19))


def test_a_demo_of_one_river_goes_on_and_then_becomes_the_area(old_river):
    keep_river_running(date(2025, 12, 22))
    so_far = expected(date(2025, 12, 21), date(2025, 12, 20), RiverProgress)
    assert counts(old_river.area) == so_far

    keep_river_running(date(2026, 1, 20))
    area, peak = Area.objects.get(), date(2026, 1, 19)
    assert (area.name, simulated_stocks(area)["chinook"]) == ("Demo River", old_river)
    assert old_river.sites.get(slug="weir").name == "North Fork weir"
    assert counts(area) == expected(peak, peak)


def test_a_demo_of_one_river_that_was_added_to_ends_and_the_area_starts_beside_it(old_river, send):
    send(old_river, "runs", [{"year": 2025, "forecast": 123}])
    keep_river_running(date(2026, 1, 20))
    whole = expected(date(2025, 12, 31), date(2025, 12, 20), RiverProgress)
    assert counts(old_river.area) == whole
    assert KINDS["runs"].records(old_river).get().forecast == 123
    assert Area.objects.get(slug="demo-river-2").stocks.count() == 3


@pytest.mark.usefixtures("_no_past")
def test_a_stock_that_only_shares_the_name_is_left_alone():
    own = Stock.objects.create(slug="demo-river", name="Mine", species="coho", timezone="UTC")
    keep_river_running(TODAY)
    assert not own.uploads.exists()
    assert {stock.area.slug for stock in Stock.objects.filter(simulated=True)} == {"demo-river-2"}


@pytest.mark.usefixtures("_no_past")
def test_a_simulated_stock_folder_loads_whole(tmp_path):
    end = date(2025, 12, 31)
    rows = RiverProgress(PEAK, end).rows()["chinook"]
    stock = folders.load(write_stock_folder(tmp_path, describe(River()), rows)).stock
    assert counts(stock.area) == expected(end, simulation=RiverProgress)
