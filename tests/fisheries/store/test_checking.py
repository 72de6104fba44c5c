from datetime import date, time

import pytest
from django.db import IntegrityError

from fisheries.kinds import KINDS
from fisheries.kinds.catch_effort import CatchEffort, FishingSet
from fisheries.store import RefusedError

DAY = date(2020, 7, 1)


@pytest.mark.parametrize(
    ("kind", "row", "message"),
    [
        (
            "catch_effort",
            {"catch": 3, "minutes": 0},
            '"Minutes": 0 minutes fished, but 3 fish caught.',
        ),
        ("catch_effort", {"catch": 3, "start": time(8), "stop": time(8)}, "0 minutes fished"),
        ("catch_effort", {"catch": -1}, '"Catch": -1 is below 0.'),
        ("catch_effort", {"catch": 1.5}, "1.5 is not a whole number"),
        ("catch_effort", {"cpue": float("nan")}, "not a number"),
        ("catch_effort", {"cpue": float("inf")}, "is above"),
        ("catch_effort", {"site": "Kerr Ck."}, "is not one of this stock's sites (drift, weir"),
        ("catch_effort", {"year": 2019}, "the date is in 2020, not 2019"),
        ("catch_effort", {"date": None}, "needs a date"),
        ("catch_effort", {"fish": 1}, "has no such column"),
        ("catch_effort", {"crew": "a\0b"}, "cannot be stored"),
        ("inspections", {"inspected": 5, "marked": 6}, "6 marked, but only 5 inspected"),
        ("inspections", {"size_class": "huge"}, "not one of small, large"),
        ("tag_releases", {"tag": 43210}, "is not text"),
        ("tag_releases", {"tag": "9" * 41}, "at most 40"),
        ("returns_by_age", {"count": 5}, "needs its age"),
        ("cwt_releases", {"retention": 95}, "95 is above 1"),
    ],
)
def test_an_impossible_row_is_refused_by_line_and_column(stock, send, kind, row, message):
    with pytest.raises(RefusedError) as refusal:
        send(stock, kind, [{"date": DAY} | row])
    assert str(refusal.value).startswith("Line 2, ")
    assert message in str(refusal.value)


def test_one_wrong_row_stores_none(stock, send):
    rows = [{"date": DAY, "count": 5}, {"date": date(2020, 7, 2), "count": 5.5}]
    with pytest.raises(RefusedError):
        send(stock, "weir_counts", rows)
    assert not KINDS["weir_counts"].records(stock).exists()
    assert not stock.uploads.exists()
    assert send(stock, "weir_counts", rows, leave_out_wrong=True).new == 1


def test_a_correction_is_checked_together_with_what_is_stored(stock, send):
    send(stock, "catch_effort", [{"date": DAY, "catch": 3, "minutes": 30}])
    with pytest.raises(RefusedError, match="0 minutes fished, but 3 fish"):
        send(stock, "catch_effort", [{"date": DAY, "minutes": 0}])


def test_a_set_past_midnight_gets_its_minutes_and_the_only_index_site(stock, send):
    send(stock, "catch_effort", [{"date": DAY, "start": time(23, 50), "stop": time(0, 20)}])
    record = KINDS["catch_effort"].records(stock).get()
    assert (record.minutes, record.site.slug, record.year, record.catch) == (
        30,
        "drift",
        2020,
        None,
    )


@pytest.mark.parametrize(
    ("table", "wrong"),
    [(CatchEffort, {"cpue": -1}), (CatchEffort, {"year": 2019}), (FishingSet, {"minutes": -1})],
)
def test_the_tables_refuse_what_the_checks_do(stock, send, table, wrong):
    send(stock, "catch_effort", [{"date": DAY, "catch": 3, "minutes": 30}])
    with pytest.raises(IntegrityError):
        table.objects.update(**wrong)
