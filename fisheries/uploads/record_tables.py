"""Records as a table for a page, with what each cell held before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fisheries.kinds.definition import Column, Kind


class Cell(NamedTuple):
    text: str
    was: str | None  # None unless it changes
    style: str


@dataclass(frozen=True)
class RecordTable:
    kind: Kind
    names: Sequence[str]
    site_names: Mapping[str, str]

    @property
    def heads(self) -> list[Cell]:
        columns = (self.kind.columns[name] for name in self.names)
        return [Cell(column.label, None, _style(column)) for column in columns]

    def cells(self, values: Mapping[str, str], was: Mapping[str, str]) -> list[Cell]:
        return [
            Cell(
                self._text(name, values.get(name, "")),
                self._text(name, was[name]) if name in was else None,
                _style(self.kind.columns[name]),
            )
            for name in self.names
        ]

    def _text(self, name: str, text: str) -> str:
        column = self.kind.columns[name]
        if column.type == "decimal" and text:
            return f"{float(text):.10g}"
        return self.site_names.get(text, text) if column.type == "site" else text


def _style(column: Column) -> str:
    if column.type in ("integer", "decimal") and not column.name.endswith("year"):
        return "num"
    return "wrap" if column.name in ("comments", "excluded") else ""
