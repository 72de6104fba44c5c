"""A record's values as people read them."""

from dataclasses import dataclass, replace
from datetime import date, time
from typing import NamedTuple

from django.utils.text import capfirst

from estimates.data.tables import YEARLY_KINDS
from fisheries.canonical_csv import cell
from fisheries.kinds.definition import LAST_COLUMNS, Column, Kind, Values
from fisheries.models import Scope
from fisheries.routes import url_of
from fisheries.scopes import season_of

NUMBERS = ("integer", "decimal")
WHEN_AND_WHERE = ("year", "date", "site")


class Cell(NamedTuple):
    column: Column
    text: str
    """Empty for text that was not given, and for a figure that was not observed."""

    @property
    def is_number(self) -> bool:
        return is_figure(self.column)


@dataclass(frozen=True)
class Summary:
    """A record on one line."""

    scope: Scope
    """Whose pages show it."""
    kind: Kind
    id: int
    title: str
    cells: list[Cell]

    @property
    def url(self) -> str:
        return url_of(self.scope, "record", self.kind.name, self.id)


class Display:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._site_names = dict(scope.sites.values_list("slug", "name"))

    def cell(self, column: Column, value: object) -> Cell:
        match value:
            case None:
                text = ""
            case bool() | time():
                text = cell(value)
            case date():
                text = f"{value.day} {value:%b %Y}"
            case int() | float() if is_figure(column):
                text = f"{value:,.12g}"
            case str() if column.type == "site":
                text = self._site_names.get(value, value)
            case str() if column.name == "species":
                text = capfirst(value)
            case _:
                text = str(value)
        return Cell(column, text)

    def cells(self, kind: Kind, values: Values) -> list[Cell]:
        """Every column but the year of a dated record, and the reason for an exclusion."""
        hidden = ("year" if values["date"] else "date", "excluded")
        cells = [
            self.cell(c, values[name]) for name, c in kind.columns.items() if name not in hidden
        ]
        return cells[:1] + self.season(kind, values) + cells[1:] if values["date"] else cells

    def season(self, kind: Kind, values: Values) -> list[Cell]:
        """Only where a date's own year does not tell it."""
        columns = season_columns(self._scope, kind)
        return [self.cell(column, season_of(self._scope, kind, values)) for column in columns]

    def title(self, values: Values) -> str:
        day = values["date"]
        when = f"{day.day} {day:%b %Y}" if day else str(values["year"])
        site = values.get("site")
        return f"{when}, {self._site_names.get(site, site)}" if site else when

    def summary(
        self, kind: Kind, record_id: int, values: Values, holder: Scope | None = None
    ) -> Summary:
        """`holder` is the stock, for one of its own kinds of record on its area's pages."""
        said = [
            self.cell(column, values[name])
            for name, column in kind.columns.items()
            if values[name] != column.empty and name not in (*WHEN_AND_WHERE, *LAST_COLUMNS)
        ]
        return Summary(holder or self._scope, kind, record_id, self.title(values), said)


def season_columns(scope: Scope, kind: Kind) -> list[Column]:
    """One for a stock whose seasons span New Year, and otherwise none."""
    if scope.calendar.spans_new_year and kind.name not in YEARLY_KINDS:
        return [replace(kind.columns["year"], label="Season")]
    return []


def is_figure(column: Column) -> bool:
    return column.type in NUMBERS and not column.name.endswith("year")
