"""Doubts that only the sheet itself can raise, because no record keeps the evidence."""

import datetime
import re
from itertools import pairwise

from fisheries.reading import numbers
from fisheries.reading.findings import Remark
from fisheries.reading.frames import Frame
from fisheries.reading.vocabulary import words

_COORDINATES = {"latitude", "longitude", "lat", "lon", "long"}
_ENOUGH_ROWS = 20
_SMALLEST_LEAP = 0.05  # degrees: a few kilometres
_HALF_A_DAY = 12 * 60


def doubt_oddities(frame: Frame) -> None:
    _overnight_sets(frame)
    _unnumbered_sets(frame)
    _stray_positions(frame)
    _short_wire_codes(frame)


def _overnight_sets(frame: Frame) -> None:
    """A set may run past midnight, but one of over half a day is more often a slip."""
    if {"start", "stop"} <= frame.values.keys() and "minutes" not in frame.values:
        pairs = zip(frame.values["start"], frame.values["stop"], strict=True)
        for index, (start, stop) in enumerate(pairs):
            if start and stop and 0 < _minute(start) - _minute(stop) < _HALF_A_DAY:
                message = f"it stops at {stop:%H:%M}, before its start, so it is read as overnight."
                frame.doubt(index, "stop", message)


def _minute(time: datetime.time) -> int:
    return 60 * time.hour + time.minute


def _unnumbered_sets(frame: Frame) -> None:
    sets = frame.cells.get("set", [])
    if "start" in frame.cells and 0 < sets.count("") * _ENOUGH_ROWS <= len(sets):
        for index in frame.where("set", {""}):
            if frame.cells["start"][index]:
                frame.doubt(index, "set", "the set has no number.")


def _stray_positions(frame: Frame) -> None:
    """Positions are not stored, but one far from the rest may be a fish from somewhere else."""
    table = frame.mapping.table
    for heading in table.headings:
        if not _COORDINATES & {*words(heading.text)} or heading in frame.mapping.fields.values():
            continue
        cells = table.cells(heading.index)
        degrees = {c: numbers.read_number(c, ".")[0] for c in set(cells) if numbers.is_number(c)}
        ordered = sorted(degrees[cell] for cell in cells if cell in degrees)
        if len(ordered) < _ENOUGH_ROWS:
            continue
        tail = len(ordered) // _ENOUGH_ROWS
        leap = max((ordered[-1 - tail] - ordered[tail]) / 4, _SMALLEST_LEAP)
        low = max((b for a, b in pairwise(ordered[: tail + 1]) if b - a > leap), default=ordered[0])
        high = min(
            (a for a, b in pairwise(ordered[-1 - tail :]) if b - a > leap), default=ordered[-1]
        )
        for cell, line in zip(cells, table.lines, strict=True):
            if not low <= degrees.get(cell, low) <= high:
                message = f"{cell} is far from the rest, which lie from {low} to {high}."
                frame.context.findings.doubts.append(
                    Remark(frame.sheet, line, heading.title, message)
                )


def _short_wire_codes(frame: Frame) -> None:
    for name in frame.values.keys() & {"cwt_code", "code"}:
        codes = (code for code in frame.values[name] if re.fullmatch(r"\d{5}", code or ""))
        if short := next(codes, None):
            frame.context.findings.warn(
                f'Wire codes have six digits, but "{frame.title(name)}" has some of five, such as '
                f"{short}. They are kept as written; a leading zero may have been lost."
            )
