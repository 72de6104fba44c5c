from datetime import date, time

import pytest

from fisheries import store
from fisheries.kinds import KINDS
from fisheries.models import Change, Stock
from fisheries.store import RefusedError, tables

DAY, NEXT = date(2020, 7, 1), date(2020, 7, 2)
WEIR, CATCH = KINDS["weir_counts"], KINDS["catch_effort"]


def contents(stock, kind):
    return [(record.id, record.origin_id, record.values) for record in tables.read(kind, stock)]


def test_each_change_names_who_made_it_and_keeps_the_file(stock, send, crew, manager):
    first = send(stock, "weir_counts", [{"date": DAY, "count": 5}], crew, content=b"sheet")
    send(stock, "weir_counts", [{"date": DAY, "count": 7}], manager)
    change = Change.objects.get()
    assert (change.upload.user, change.before, change.after) == (
        manager,
        {"count": 5},
        {"count": 7},
    )
    assert WEIR.records(stock).get().origin.user == crew
    assert bytes(first.original.content) == b"sheet"


def test_undo_reverses_insertions_corrections_and_removals(stock, send):
    sets = [{"date": DAY, "start": time(hour), "catch": 3} for hour in (8, 9)]
    send(stock, "catch_effort", [*sets, {"date": date(2020, 7, 3), "catch": 1}])
    before = contents(stock, CATCH)
    days = [{"date": day, "catch": 9} for day in (DAY, NEXT, date(2020, 7, 3))]
    upload = send(stock, "catch_effort", days)
    assert min(upload.new, upload.corrected, upload.removed) > 0
    store.undo(upload, user=None)
    assert contents(stock, CATCH) == before
    with pytest.raises(RefusedError, match="already been undone"):
        store.undo(upload, user=None)


def test_undo_waits_for_a_later_correction_to_be_undone(stock, send):
    first, second = (send(stock, "weir_counts", [{"date": DAY, "count": n}]) for n in (5, 7))
    with pytest.raises(RefusedError, match="undo that first"):
        store.undo(first, user=None)
    store.undo(second, user=None)
    store.undo(first, user=None)
    assert contents(stock, WEIR) == []
    assert Stock.objects.get().years() == []


def test_a_removed_day_is_not_brought_back_beside_its_replacement(stock, send):
    send(stock, "catch_effort", [{"date": DAY, "catch": 5}])
    removal = store.remove(stock, CATCH, CATCH.records(stock).get().id, user=None, source="slip")
    send(stock, "catch_effort", [{"date": DAY, "catch": 6}])
    with pytest.raises(RefusedError, match="undo that first"):
        store.undo(removal, user=None)


def test_a_record_may_move_to_a_free_day_only(stock, send):
    send(stock, "weir_counts", [{"date": DAY, "count": 5}, {"date": NEXT, "count": 6}])
    record = WEIR.records(stock).first()
    with pytest.raises(RefusedError, match="Another record"):
        store.correct(stock, WEIR, record.id, {"date": NEXT}, user=None, source="edit")
    store.correct(stock, WEIR, record.id, {"date": date(2021, 7, 1)}, user=None, source="edit")
    assert Stock.objects.get().years("weir_counts") == [2020, 2021]


def test_only_a_manager_excludes_and_a_crews_sheet_leaves_it_so(stock, send, crew, manager):
    send(stock, "weir_counts", [{"date": DAY, "count": 5}])
    exclusion = (stock, WEIR, WEIR.records(stock).get().id, {"excluded": "Panel was open"})
    with pytest.raises(RefusedError, match="Only a manager"):
        store.correct(*exclusion, user=crew, source="edit")
    store.correct(*exclusion, user=manager, source="edit")
    send(stock, "weir_counts", [{"date": DAY, "count": 5, "excluded": ""}], crew)
    assert WEIR.records(stock).get().excluded == "Panel was open"


def test_a_stock_read_before_an_upload_does_not_undo_its_summary(stock, send):
    earlier = Stock.objects.get()
    send(stock, "weir_counts", [{"date": DAY, "count": 5}])
    earlier.save()
    assert Stock.objects.get().newest_date == DAY
