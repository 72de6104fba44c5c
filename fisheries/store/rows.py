"""What is sent to the store, and what it makes of each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from fisheries.kinds.definition import Kind, Values


@dataclass(slots=True)
class Row:
    """A column left out of `values` keeps its stored value; one given as None is emptied."""

    line: int
    values: Values
    place: str = ""
    """Where it stands, when "Line 14" is not enough to find it."""

    @property
    def where(self) -> str:
        return self.place or (f"Line {self.line}" if self.line else "")


@dataclass(frozen=True)
class Problem:
    row: Row
    column: str
    header: str
    cause: str

    def __str__(self) -> str:
        where = [self.row.where] if self.row.where else []
        where += [f'"{self.header}"'] if self.header else []
        return f"{', '.join(where)}: {self.cause}" if where else self.cause


@dataclass(frozen=True)
class Batch:
    """Rows of one kind."""

    kind: Kind
    rows: Sequence[Row]
    headers: Mapping[str, str] = field(default_factory=dict)
    """What the sender calls each column, for messages."""
    adds: bool = False
    """The sender vouches that these are further fish or sets, however like the stored ones."""

    def problem(self, row: Row, column: str, cause: str) -> Problem:
        known = self.kind.columns.get(column)
        header = self.headers.get(column) or (known.label if known else column)
        return Problem(row, column, header, cause)


class RefusedError(Exception):
    """Nothing was stored, for these reasons."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems)
        more = f" (and {len(problems) - 1:,} more)" if len(problems) > 1 else ""
        super().__init__(f"{problems[0]}{more}")

    @classmethod
    def because(cls, cause: str) -> "RefusedError":
        return cls([Problem(Row(0, {}), "", "", cause)])


@dataclass(slots=True, eq=False)
class Stored:
    id: int
    origin_id: int
    sheet: int
    values: Values


class Action(StrEnum):
    NEW = "new"
    CORRECTED = "corrected"
    UNCHANGED = "unchanged"
    REMOVED = "removed"


@dataclass(slots=True)
class Step:
    """What becomes of one sent row, or of a stored record that the sent rows replace (line 0)."""

    kind: Kind
    action: Action
    row: Row
    stored: Stored | None = None

    @property
    def sent(self) -> Values:
        return self.row.values

    @property
    def values(self) -> Values:
        """Every column, as it will stand."""
        return (self.stored.values if self.stored else self.kind.empty) | self.sent

    @property
    def changes(self) -> dict[str, tuple[object, object]]:
        """A correction's columns, each before and after."""
        was = self.stored.values if self.stored else self.sent
        return {name: (was[name], now) for name, now in self.sent.items() if was[name] != now}
