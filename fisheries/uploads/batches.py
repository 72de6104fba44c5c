"""Handing a reading to the store, and tracing what the store says back to the file."""

from collections import defaultdict

from fisheries.kinds.definition import Kind
from fisheries.reading.findings import Remark
from fisheries.reading.records import Records
from fisheries.store import Batch, Problem, Row


class Line(int):
    """A line that its number alone does not place: on one of several sheets, or across a row."""

    sheet: str
    header: str

    def __new__(cls, number: int, sheet: str, header: str) -> "Line":
        line = super().__new__(cls, number)
        line.sheet, line.header = sheet, header
        return line


def batches_of(found: list[Records], adds: bool = False) -> list[Batch]:
    rows: dict[Kind, list[Row]] = defaultdict(list)
    headers: dict[Kind, dict[str, str]] = defaultdict(dict)
    for records in found:
        lines = records.lines
        if records.sheet or records.cells:
            cells = records.cells or [""] * len(lines)
            lines = [Line(n, records.sheet, cell) for n, cell in zip(lines, cells, strict=True)]
        rows[records.kind] += map(Row, lines, records.values)
        headers[records.kind] |= records.titles
    return [Batch(kind, rows[kind], headers[kind], adds=adds) for kind in rows if rows[kind]]


def remark_on(line: int, header: str, message: str) -> Remark:
    if isinstance(line, Line):
        return Remark(line.sheet, int(line), line.header or header, message)
    return Remark("", line, header, message)


def remark_of(problem: Problem) -> Remark:
    return remark_on(problem.line, problem.header, problem.cause)
