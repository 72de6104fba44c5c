from datetime import date

import pytest

from estimates.core.simulation import River, describe
from fisheries import folders
from fisheries.kinds import KINDS
from fisheries.models import Stock, Upload
from runcast.demo import load_demo, loading
from runcast.demo.loading import Progress, keep_river_running
from tests.stock_folder import write_stock_folder

TODAY = date(2025, 6, 20)
PEAK = date(2025, 6, 19)


@pytest.fixture
def river(db, monkeypatch):
    monkeypatch.setattr(loading, "PAST_SEASONS", 0)
    keep_river_running(TODAY)
    return Stock.objects.get()


def counts(stock):
    return {name: KINDS[name].records(stock).count() for name in loading.SIMULATED_KINDS}


def expected(through, peak=PEAK):
    return {name: len(rows) for name, rows in Progress(peak, through).rows().items()}


def test_the_demo_is_a_simulated_river_beside_credited_real_stocks_and_loads_once(db):
    load_demo(TODAY)
    river = Stock.objects.get(simulated=True)
    assert river.years("catch_effort") == list(range(2000, 2026))
    assert river.newest_date == PEAK
    assert counts(river) == expected(PEAK)
    assert river.publications.count() == 2
    assert Stock.objects.filter(credit__startswith="Alaska Department").count() == 6

    Stock.objects.filter(slug="unuk-chinook").update(name="Renamed")
    uploads = Upload.objects.count()
    load_demo(TODAY)
    assert (Upload.objects.count(), river.publications.count()) == (uploads, 2)
    assert Stock.objects.get(slug="unuk-chinook").name == "Renamed"


def test_a_later_start_adds_the_days_between(river):
    keep_river_running(date(2025, 6, 24))
    assert counts(river) == expected(date(2025, 6, 23))


def test_an_untouched_river_is_moved_to_today_when_its_run_is_past(river):
    loading.issue_bulletins()
    assert river.publications.exists()
    keep_river_running(date(2026, 1, 2))
    assert not river.publications.exists()
    new_year = date(2026, 1, 1)
    assert counts(Stock.objects.get()) == expected(new_year, peak=new_year)
    assert Stock.objects.get().years() == [2026]


def test_what_a_user_entered_outlasts_the_season(river, send):
    day = {"date": TODAY, "site": "test-fishery", "minutes": 60, "catch": 99}
    send(river, "catch_effort", [day])
    send(river, "weir_counts", [{"date": PEAK, "site": "weir", "count": 7}])
    send(river, "runs", [{"year": 2025, "forecast": 123, "escapement": 456}])
    keep_river_running(date(2025, 7, 20))
    assert Stock.objects.count() == 1
    keep_river_running(date(2025, 10, 1))

    assert KINDS["catch_effort"].records(river).get(date=TODAY).catch == 99
    assert KINDS["weir_counts"].records(river).get(date=PEAK).count == 7
    run = KINDS["runs"].records(river).get()
    assert (run.forecast, run.escapement) == (123, 456)
    assert run.total_run == sum(r.count for r in KINDS["returns_by_age"].records(river))
    assert Stock.objects.get(slug="demo-river-2").newest_date == date(2025, 9, 30)


def test_a_stock_that_only_shares_the_name_is_left_alone(db, monkeypatch):
    monkeypatch.setattr(loading, "PAST_SEASONS", 0)
    own = Stock.objects.create(slug="demo-river", name="Mine", species="coho", timezone="UTC")
    keep_river_running(TODAY)
    assert not own.uploads.exists()
    assert Stock.objects.get(simulated=True).slug == "demo-river-2"


def test_a_simulated_stock_folder_loads_whole(db, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "PAST_SEASONS", 0)
    end = date(2025, 12, 31)
    folder = write_stock_folder(tmp_path, describe(River()), Progress(PEAK, end).rows())
    assert counts(folders.load(folder).stock) == expected(end)
