"""Workbooks: xlsx, xls and ods."""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from typing import IO

from fisheries.reading import limits, workbook_process
from fisheries.reading.encodings import tidy
from fisheries.reading.errors import UnreadableError
from fisheries.reading.sheets import Sheet, fill

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PATIENCE_SECONDS = 180
_DAMAGED = "The file is not a workbook, or is damaged or cut short: save it again as xlsx or CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    with tempfile.TemporaryFile() as cells:
        _unpack(data, cells)
        cells.seek(0)
        sheets = []
        for about in cells:
            sheets.append(fill(Sheet(typed=True, **json.loads(about)), _rows(cells)))
            limits.check_shape(sum(len(sheet.rows) for sheet in sheets), 1)
    return sheets


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise UnreadableError(_DAMAGED) from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise UnreadableError(
            f"The workbook unpacks to {size // limits.MEGABYTE:,} MB, and the limit is "
            f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB: save the sheet as CSV."
        )


def _unpack(data: bytes, cells: IO[bytes]) -> None:
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__],
            input=data,
            stdout=cells,
            stderr=subprocess.PIPE,
            timeout=_PATIENCE_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise UnreadableError("The workbook takes too long to open: save it as CSV.") from None
    if done.returncode == workbook_process.LOCKED:
        raise UnreadableError("The workbook has a password: save a copy without one.")
    if done.returncode and re.search(b"(?i)memory|cell limit", done.stderr):
        raise UnreadableError(
            "The workbook is damaged, or has cells very far from its table: "
            "copy the table to a new workbook, or save it as CSV."
        )
    if done.returncode:
        raise UnreadableError(_DAMAGED)


def _rows(cells: IO[bytes]) -> Iterator[tuple[int, list[str]]]:
    """The rows of one sheet, which come in batches and end with an empty one."""
    while batch := json.loads(text := cells.readline()):
        if b"\\" in text:  # JSON escapes everything that could need tidying
            batch = [(number, list(map(tidy, row))) for number, row in batch]
        yield from batch
