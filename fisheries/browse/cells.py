"""A record's values as people read them."""

from dataclasses import dataclass
from datetime import date, time
from typing import NamedTuple

from django.urls import reverse

from fisheries.canonical_csv import cell
from fisheries.kinds.definition import LAST_COLUMNS, Column, Kind, Values
from fisheries.models import Stock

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

    url: str
    kind: Kind
    title: str
    cells: list[Cell]


class Display:
    def __init__(self, stock: Stock) -> None:
        self._stock = stock
        self._site_names = dict(stock.sites.values_list("slug", "name"))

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
            case _:
                text = str(value)
        return Cell(column, text)

    def cells(self, kind: Kind, values: Values) -> list[Cell]:
        """Every column but the year of a dated record, and the reason for an exclusion."""
        hidden = ("year" if values["date"] else "date", "excluded")
        return [
            self.cell(c, values[name]) for name, c in kind.columns.items() if name not in hidden
        ]

    def title(self, values: Values) -> str:
        day = values["date"]
        when = f"{day.day} {day:%b %Y}" if day else str(values["year"])
        site = values.get("site")
        return f"{when}, {self._site_names.get(site, site)}" if site else when

    def summary(self, kind: Kind, record_id: int, values: Values) -> Summary:
        said = [
            self.cell(column, values[name])
            for name, column in kind.columns.items()
            if values[name] != column.empty and name not in (*WHEN_AND_WHERE, *LAST_COLUMNS)
        ]
        url = reverse("record", args=[self._stock.slug, kind.name, record_id])
        return Summary(url, kind, self.title(values), said)


def is_figure(column: Column) -> bool:
    return column.type in NUMBERS and not column.name.endswith("year")
