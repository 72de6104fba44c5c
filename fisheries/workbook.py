"""Tables as an Excel workbook, in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time

import xlsxwriter

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_NAME = 31
FIRST_EXCEL_DATE = date(1900, 3, 1)


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        day, clock = (book.add_format({"num_format": style}) for style in ("yyyy-mm-dd", "hh:mm"))
        taken: set[str] = set()
        for sheet in sheets:
            page = book.add_worksheet(_free_name(sheet.name, taken))
            page.freeze_panes(1, 0)
            for column, heading in enumerate(sheet.header):
                page.set_column(column, column, max(12, len(heading) + 2))
                page.write_string(0, column, heading, bold)
            for line, row in enumerate(sheet.rows, start=1):
                for column, value in enumerate(row):
                    if isinstance(value, bool):
                        page.write_string(line, column, "yes" if value else "no")
                    elif isinstance(value, int | float):
                        page.write_number(line, column, value)
                    elif isinstance(value, date) and value >= FIRST_EXCEL_DATE:
                        page.write_datetime(line, column, value, day)
                    elif isinstance(value, time):
                        page.write_datetime(line, column, value, clock)
                    elif value:
                        page.write_string(line, column, str(value))
    return output.getvalue()


def _free_name(wanted: str, taken: set[str]) -> str:
    plain = re.sub(r"[\[\]:*?/\\']", " ", wanted).strip() or "Table"
    name, number = plain[:LONGEST_NAME], 1
    while name.lower() in taken:
        number += 1
        name = f"{plain[: LONGEST_NAME - 4]} {number}"
    taken.add(name.lower())
    return name
