"""Separated text: CSV, TSV, and cells pasted from a spreadsheet."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fisheries.reading.errors import UnreadableError
from fisheries.reading.sheets import Sheet, fill

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}

# Not str.splitlines, which also breaks at characters that a comment may hold.
_LINE = re.compile(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\s*', re.IGNORECASE)
_DECORATION = re.compile(r"```\w*\s*|[-=+|: ]*[-=]{3}[-=+|: ]*\s*")
_GAP = re.compile(r" {2,}")
_REAL_COMMA = re.compile(r"(?<!\d),|,(?!\d{3}\b)")  # not that of 1,234
_SAMPLE_LINES = 200


def read_separated(text: str) -> Sheet:
    lines = _LINE.findall(text)
    declared = _DECLARED.fullmatch(lines[0]) if lines else None
    if declared:
        lines[0] = "\n"
    for index in {*range(min(len(lines), 10)), *range(max(len(lines) - 3, 0), len(lines))}:
        if len(lines[index]) < 500 and _DECORATION.fullmatch(lines[index]):
            lines[index] = "\n"
    separator = declared[1] if declared else _find_separator(lines)
    if not declared and _is_aligned(lines, separator):
        return fill(Sheet(separator=" "), _split_at_spaces(lines))
    return fill(Sheet(separator=separator), _split(lines, separator))


def _find_separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into one and the same number of cells.

    A comma comes last among equals, because it also turns up in numbers and comments.
    """
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))

    def agreement(separator: str) -> float:
        widths = Counter(len(cells) for _, cells in _split(sample, separator) if len(cells) > 1)
        # Lines typed by hand often stop at their last value, so any cut line counts for something.
        return widths.total() + max(widths.values(), default=0) / 2

    best = max(SEPARATORS, key=agreement)
    return best if agreement(best) else ","


def _is_aligned(lines: list[str], separator: str) -> bool:
    """Whether columns are lined up with spaces, as in a report or a program's printout."""
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    cut = (
        separator != "," or sum(bool(_REAL_COMMA.search(line)) for line in sample) > len(sample) / 2
    )
    return not cut and 2 * sum(bool(_GAP.search(line.strip())) for line in sample) > len(sample) > 1


def _split_at_spaces(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """An empty cell leaves no trace but its width, so every row of figures must be full."""
    rows = [(number, _GAP.split(line.strip())) for number, line in enumerate(lines, start=1)]
    figures = [(number, cells) for number, cells in rows if cells[0][:1].isdigit() and cells[1:]]
    widest = max((len(cells) for _, cells in rows), default=0)
    if short := next((number for number, cells in figures if len(cells) < widest), None):
        raise UnreadableError(
            f"The columns are lined up with spaces, and line {short} is short of a cell: "
            "write NA in the gap, or save the table as CSV."
        )
    return iter(rows)


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line it starts on. A stray quote spoils no line but its own."""
    done = 0
    while done < len(lines):
        first = done
        rest = map(lines.__getitem__, range(first, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield done + 1, cells
                done = first + reader.line_num
        except csv.Error:
            yield done + 1, _split_alone(lines[done], done + 1, separator)
            done += 1


def _split_alone(line: str, number: int, separator: str) -> list[str]:
    if len(line) > csv.field_size_limit():
        raise UnreadableError(f"Line {number} is too long to be a row of a table.")
    if line.count('"') % 2:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
