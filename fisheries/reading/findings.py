"""What the reader has to say about a file, besides its records."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Remark(NamedTuple):
    sheet: str  # empty unless the file has several
    line: int
    column: str
    message: str

    @property
    def place(self) -> str:
        return f'Sheet "{self.sheet}", line {self.line}' if self.sheet else f"Line {self.line}"

    def __str__(self) -> str:
        column = f', "{self.column}"' if self.column else ""
        return f"{self.place}{column}: {self.message}"


@dataclass
class Findings:
    wrong: list[Remark] = field(default_factory=list)  # these rows give no record
    doubts: list[Remark] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # doubts about the file as a whole
    notes: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # header: what it was read as
    unused: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def passed_over(self, what: str, sheet: str, lines: Sequence[int]) -> None:
        if lines:
            where = f' of sheet "{sheet}"' if sheet else ""
            self.note(f"Passed over as {what}: {name_lines(lines)}{where}.")


def name_lines(lines: Sequence[int], most: int = 12) -> str:
    """As in "lines 3, 9 to 12 and 40"."""
    distinct = sorted(set(lines))
    runs: list[list[int]] = []
    for line in distinct:
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    names = [str(first) if first == last else f"{first} to {last}" for first, last in runs[:most]]
    if rest := sum(last - first + 1 for first, last in runs[most:]):
        names.append(f"{rest:,} more")
    return f"{'line' if len(distinct) == 1 else 'lines'} {in_words(names)}"


def in_words(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def quoted(cell: str) -> str:
    """A cell for a message, on one line and not too long."""
    cell = " ".join(cell.split())
    return f'"{cell}"' if len(cell) <= 60 else f'"{cell[:57]}..."'
