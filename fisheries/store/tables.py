"""Reading and writing record tables in bulk, with sites as slugs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, repeat
from operator import itemgetter
from typing import Any

from django.db import connection
from psycopg import sql

from fisheries.kinds.definition import Column, Kind, Values
from fisheries.models import Stock
from fisheries.store.rows import Stored

BOOKKEEPING = ("origin_id", "sheet")
CHUNK = 5000


def read(kind: Kind, stock: Stock, **filters: Any) -> list[Stored]:
    """In the order in which they were stored."""
    slugs = dict(stock.sites.values_list("id", "slug"))
    names = list(kind.columns)
    rows = kind.records(stock).filter(**filters).order_by("id")
    stored: list[Stored] = []
    # In chunks, so that a big table is not held a second time as tuples.
    cells = rows.values_list("id", *BOOKKEEPING, *names).iterator(chunk_size=CHUNK)
    while chunk := list(islice(cells, CHUNK)):
        ids, origins, sheets, *by_column = zip(*chunk, strict=True)
        columns = map(_compact, kind.columns.values(), by_column, repeat(slugs))
        values = map(dict, map(zip, repeat(names), zip(*columns, strict=True)))
        stored += map(Stored, ids, origins, sheets, values)
    return stored


def insert(kind: Kind, stock: Stock, rows: Iterable[Values], origin_id: int, sheet: int) -> None:
    cells = ((*row, stock.pk, origin_id, sheet) for row in _cells(kind, stock, rows))
    _copy(kind, ["stock_id", *BOOKKEEPING], cells)


def restore(kind: Kind, stock: Stock, records: list[Stored]) -> None:
    """Put removed records back under their old ids, so that their history follows them."""
    rows = _cells(kind, stock, (record.values for record in records))
    cells = (
        (*row, stock.pk, record.id, record.origin_id, record.sheet)
        for row, record in zip(rows, records, strict=True)
    )
    _copy(kind, ["stock_id", "id", *BOOKKEEPING], cells)


def update(kind: Kind, stock: Stock, rows: dict[int, Values]) -> None:
    statement = sql.SQL("UPDATE {} SET {} WHERE id = %s").format(
        sql.Identifier(kind.model._meta.db_table),
        sql.SQL(", ").join(sql.SQL("{} = %s").format(name) for name in _columns(kind)),
    )
    cells = zip(_cells(kind, stock, rows.values()), rows, strict=True)
    with connection.cursor() as cursor:
        cursor.executemany(statement.as_string(), [(*row, pk) for row, pk in cells])


def delete(kind: Kind, stock: Stock, ids: list[int]) -> None:
    kind.records(stock).filter(id__in=ids).delete()


def _compact(column: Column, cells: Sequence[Any], slugs: dict[int, str]) -> Iterator[Any]:
    """With sites as slugs, and one copy of each date or age."""
    if column.type == "site":
        return map(slugs.get, cells)
    seen: dict[Any, Any] = {}
    return map(seen.setdefault, cells, cells)


def _columns(kind: Kind) -> list[sql.Identifier]:
    return [sql.Identifier(f"{n}_id" if n in kind.site_columns else n) for n in kind.columns]


def _cells(kind: Kind, stock: Stock, rows: Iterable[Values]) -> Iterator[list[Any]]:
    # Looked up at once: no query can run while a COPY is open.
    site_ids = dict(stock.sites.values_list("slug", "id"))
    in_order = itemgetter(*kind.columns)
    sites = [place for place, name in enumerate(kind.columns) if name in kind.site_columns]

    def cells_of(row: Values) -> list[Any]:
        cells = list(in_order(row))
        for place in sites:
            cells[place] = site_ids.get(cells[place])
        return cells

    return map(cells_of, rows)


def _copy(kind: Kind, extra: list[str], rows: Iterable[tuple[Any, ...]]) -> None:
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(
        sql.Identifier(kind.model._meta.db_table),
        sql.SQL(", ").join([*_columns(kind), *map(sql.Identifier, extra)]),
    )
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(statement) as copy,
    ):
        for row in rows:
            copy.write_row(row)
