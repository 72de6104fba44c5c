"""A set's times and effort are stored once, for every species that it caught."""

from datetime import date

import pytest

from fisheries import store
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.kinds.catch_effort import FishingSet
from fisheries.store import RefusedError

DAY = date(2020, 6, 20)
OWN, ALL = KINDS["catch_effort"], AREA_KINDS["catch_effort"]


@pytest.fixture
def chum(area):
    return area.stocks.get(slug="chum")


@pytest.fixture
def drift(area, send):
    """The sheet gives the minutes only on the drift's first row."""
    catches = [("chinook", 4, 30), ("chum", 9, None), ("sockeye", 0, None)]
    rows = [
        {"date": DAY, "set": "1", "species": s, "catch": c, "minutes": m} for s, c, m in catches
    ]
    return lambda: send(area, "catch_effort", rows)


def minutes(area):
    return list(ALL.records(area).values_list("minutes", flat=True))


def correct(stock, **values):
    return store.correct(stock, OWN, OWN.records(stock).get().pk, values, user=None, source="Edit")


def test_one_drift_is_one_set_however_often_it_is_sent(area, drift):
    assert (drift().new, drift().unchanged) == (3, 3)
    assert (minutes(area), FishingSet.objects.count()) == ([30, 30, 30], 1)


def test_correcting_its_minutes_once_corrects_every_species_and_can_be_undone(area, drift, chum):
    drift()
    upload = correct(chum, minutes=45)
    assert (minutes(area), upload.corrected) == ([45, 45, 45], 1)
    assert {stock.slug for stock in upload.stocks.all()} == {"spring", "chum"}
    assert store.undo(upload, user=None).corrected == 1
    assert minutes(area) == [30, 30, 30]


def test_a_drift_moves_to_another_day_whole(area, drift, chum):
    drift()
    correct(chum, date=date(2020, 7, 20))
    assert OWN.records(area.stocks.get(slug="fall")).get().catch == 4
    assert area.stocks.get(slug="spring").years() == []


def test_a_species_sent_later_joins_its_set(area, chum, send):
    spring = area.stocks.get(slug="spring")
    send(spring, "catch_effort", [{"date": DAY, "set": n, "catch": 1, "minutes": 30} for n in "12"])
    rows = [{"date": DAY, "set": "2", "catch": 5, "minutes": None}]
    upload = send(chum, "catch_effort", rows)
    assert (OWN.records(chum).get().minutes, FishingSet.objects.count()) == (30, 2)
    assert send(chum, "catch_effort", rows).unchanged == 1
    store.undo(upload, user=None)
    assert minutes(area) == [30, 30]


def test_days_totals_with_different_effort_are_different_fishing(area, chum, send):
    send(area.stocks.get(slug="spring"), "catch_effort", [{"date": DAY, "catch": 1, "minutes": 60}])
    send(chum, "catch_effort", [{"date": DAY, "catch": 5, "minutes": 120}])
    assert minutes(area) == [60, 120]


def test_rows_that_disagree_about_their_set_are_refused(area, send):
    rows = [
        {"date": DAY, "set": "1", "species": species, "catch": 1, "minutes": fished}
        for species, fished in [("chinook", 30), ("chum", 35)]
    ]
    with pytest.raises(RefusedError, match='Line 3, "Minutes": the same set has 30 on line 2'):
        send(area, "catch_effort", rows)


def test_a_set_that_caught_any_species_was_fished(area, drift, chum):
    drift()
    with pytest.raises(RefusedError, match="the set caught fish of another species"):
        correct(chum, minutes=0, catch=0)
    assert minutes(area) == [30, 30, 30]


def test_a_removed_catch_goes_back_into_its_set(area, drift, chum):
    drift()
    removal = store.remove(chum, OWN, OWN.records(chum).get().pk, user=None, source="")
    change = correct(area.stocks.get(slug="spring"), minutes=45)
    with pytest.raises(RefusedError, match='"Edit" changed some of the same records'):
        store.undo(removal, user=None)
    store.undo(change, user=None)
    store.undo(removal, user=None)
    correct(chum, minutes=20)
    assert minutes(area) == [20, 20, 20]


def test_a_set_goes_with_its_last_catch(area, drift):
    store.undo(drift(), user=None)
    assert not FishingSet.objects.exists()


def test_a_further_set_of_the_same_number_is_a_set_of_its_own(area, drift, chum, send):
    drift()
    send(chum, "catch_effort", [{"date": DAY, "set": "1", "catch": 2, "minutes": 10}], adds=True)
    assert minutes(area) == [30, 30, 30, 10]
