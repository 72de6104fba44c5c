"""Handing a reading to the store, and tracing what the store says back to the file."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import repeat

from fisheries.kinds.definition import Kind
from fisheries.reading.findings import Remark
from fisheries.reading.records import Records
from fisheries.store import Batch, Problem, Row


class Place(str):
    """Where a row stands when its line is not enough: on one of several sheets, or across."""

    __slots__ = ("header", "sheet")
    sheet: str
    header: str

    def __new__(cls, sheet: str, line: int, header: str) -> "Place":
        place = super().__new__(cls, Remark(sheet, line, "", "").place)
        place.sheet, place.header = sheet, header
        return place


def batches_of(found: list[Records], adds: bool = False) -> list[Batch]:
    rows: dict[Kind, list[Row]] = defaultdict(list)
    headers: dict[Kind, dict[str, str]] = defaultdict(dict)
    for records in found:
        places: Iterable[str] = repeat("")
        if records.sheet or records.cells:
            places = map(Place, repeat(records.sheet), records.lines, records.cells or repeat(""))
        rows[records.kind] += map(Row, records.lines, records.values, places)
        headers[records.kind] |= records.titles
    return [Batch(kind, rows[kind], headers[kind], adds=adds) for kind in rows if rows[kind]]


def remark_on(row: Row, header: str = "", message: str = "") -> Remark:
    if isinstance(row.place, Place):
        return Remark(row.place.sheet, row.line, row.place.header or header, message)
    return Remark("", row.line, header, message)


def remark_of(problem: Problem) -> Remark:
    return remark_on(problem.row, problem.header, problem.cause)
