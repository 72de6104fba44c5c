"""Run as a program: a workbook on standard input, its cells as lines of JSON on standard output.

The workbook library is native code that lays each sheet out as a full rectangle. A damaged
file, or one cell far from the rest, can make it abort, and that must not be the server's end.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import python_calamine as calamine

MEMORY_BYTES = 3 * 1024**3
LOCKED = 3  # exit status
_LAST_DAY_ZERO = datetime.date(1904, 1, 1)
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\bt=)"e"')
_ODS_ERROR = b' office:string-value=""'  # which hides the text shown in the cell


def with_errors_as_text(data: bytes) -> io.BytesIO:
    """The library gives a cell of #REF! as empty, which would pass for a day not counted."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names, mended = archive.namelist(), {}
        for name in names:
            if name.startswith("xl/worksheets/") and b' t="e"' in (part := archive.read(name)):
                mended[name] = _XLSX_ERROR.sub(rb'\1"str"', part)
            elif name == "content.xml" and _ODS_ERROR in (part := archive.read(name)):
                mended[name] = part.replace(_ODS_ERROR, b"")
        if not mended:
            return io.BytesIO(data)
        with zipfile.ZipFile(output := io.BytesIO(), "w") as copy:
            for name in names:
                copy.writestr(name, mended.get(name) or archive.read(name))
    output.seek(0)
    return output


@lru_cache(maxsize=8192, typed=True)
def cell_text(value: object) -> str:
    """A cell as a careful person would type it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        # Times are stored as fractions of a day, and come back a hair short.
        moment = (value + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(moment.time() if moment.date() <= _LAST_DAY_ZERO else moment)
    if isinstance(value, datetime.time):
        return cell_text(datetime.datetime.combine(_LAST_DAY_ZERO, value))
    return str(value)


def sheet_rows(sheet: calamine.CalamineSheet) -> Iterator[list[str]]:
    """Every row from the first. A cell merged down several rows is repeated if it is a label."""
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        merged.setdefault(top, []).append((left, bottom))
    carried: dict[int, tuple[int, str]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        row = margin + [value if isinstance(value, str) else cell_text(value) for value in values]
        if carried:
            carried = {column: held for column, held in carried.items() if held[0] >= index}
            for column, (_, text) in carried.items():
                row[column] = text
        for column, bottom in merged.get(index, []):
            # Repeating a merged count would multiply its fish.
            if column < len(row) and not row[column].replace(".", "").isdigit():
                carried[column] = (bottom, row[column])
        yield row


def main() -> int:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # already lower, or not supported
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        workbook = calamine.load_workbook(with_errors_as_text(sys.stdin.buffer.read()))
    except calamine.PasswordError:
        return LOCKED
    for about in workbook.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        print(json.dumps({"name": about.name, "hidden": hidden}))
        rows = enumerate(sheet_rows(workbook.get_sheet_by_name(about.name)), start=1)
        filled = ((number, row) for number, row in rows if any(row))
        while batch := list(islice(filled, 1000)):
            print(json.dumps(batch))
        print("[]")
    return 0


if __name__ == "__main__":
    sys.exit(main())
