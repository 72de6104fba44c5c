"""The one bridge from the database to `estimates.data`."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import make_dataclass
from datetime import date, time
from typing import Any

from django.db import connection, transaction

from estimates.analysis import Analysis
from estimates.data.inputs import Inputs
from estimates.data.records import RECORD_TYPES, Record
from estimates.data.stock import Site
from estimates.data.tables import NOT_READ
from estimates.models import Revision
from fisheries import store
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Stock
from fisheries.review import flags
from fisheries.store import tables


def read_inputs(
    stock_id: int, analysis: Analysis[Any], year: int | None, as_of: date | None
) -> tuple[Inputs, int]:
    """With the stock's revision number. An upload is either wholly in them or not at all."""

    def read(revision: Revision) -> tuple[Inputs, int]:
        inputs = stored_inputs(revision.stock, analysis.kinds, with_flags=analysis.reads_flags)
        return inputs.at(year, as_of), revision.number

    revisions = Revision.objects.select_related("stock")
    if analysis.reads_flags:
        flags.catch_up(Stock.objects.get(pk=stock_id))  # it writes, which a snapshot cannot
    with _snapshot():
        revision = revisions.get(pk=stock_id)
        if not analysis.reads_flags or flags.is_caught_up(revision.stock):
            return read(revision)
    # An upload came in between. Writers wait this time, so that it cannot happen again.
    with store.locked(revision.stock):
        return read(revisions.get(pk=stock_id))


def stored_inputs(stock: Stock, kinds: Collection[str], with_flags: bool = False) -> Inputs:
    """The stock's records of those kinds, less the excluded ones, as they stand today."""
    messages = flags.open_messages(stock, kinds) if with_flags else {}
    held = Stock.objects.values_list("seasons", flat=True).get(pk=stock.pk)
    rows: dict[str, list[Values]] = {name: [] for name in kinds}
    for name in filter(held.get, kinds):
        flagged = messages.get(name, {})
        rows[name] = [
            record.values | {"flag": flagged[record.id]} if record.id in flagged else record.values
            for record in tables.read(KINDS[name], stock, excluded="")
        ]
    return Inputs.build(Description.of(stock).as_dict(), rows, today=stock.today())


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every query sees the database as it stood at the first."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def _record_type(kind: Kind) -> type[Record]:
    """For a kind that was added with a model alone."""
    types = {"site": Site, "date": date, "time": time}
    columns = [
        (name, types.get(column.type, object), column.empty)
        for name, column in kind.columns.items()
        if name not in ("year", "date", *NOT_READ)
    ]
    return make_dataclass(kind.model.__name__, columns, bases=(Record,), frozen=True, kw_only=True)


RECORD_TYPES.update({n: _record_type(kind) for n, kind in KINDS.items() if n not in RECORD_TYPES})
