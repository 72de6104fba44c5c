"""Putting each sent value into the form it is stored in, or saying why it cannot be."""

import math
import unicodedata
from collections.abc import Callable
from datetime import date, time
from functools import lru_cache, partial
from typing import Any

from estimates.data.calendar import FIRST_YEAR, LAST_YEAR
from estimates.data.tables import season_of_record
from fisheries.kinds.definition import Column, Values
from fisheries.models import Scope, Stock
from fisheries.site_names import SiteNames
from fisheries.species import says_more_than_species, species_key
from fisheries.store.claims import Claims
from fisheries.store.rows import Batch, Problem, Row


class Checker:
    def __init__(
        self, scope: Scope, sites: SiteNames, batch: Batch, claims: Claims | None = None
    ) -> None:
        self._claims, self._calendar = claims, scope.calendar
        self._whose = "stock" if isinstance(scope, Stock) else "area"
        self.batch = batch
        self.problems: list[Problem] = []
        self._sites = sites
        self._size_classes = tuple(scope.size_class_names())
        self._columns = batch.kind.columns
        self._cleaners = {
            # Dates, sites and small counts repeat all down a file.
            name: lru_cache(maxsize=8192, typed=True)(
                partial(_or_empty, column, self._cleaner(column))
            )
            for name, column in self._columns.items()
        }
        self._required = [name for name, column in self._columns.items() if column.required]
        usual = sites.usual_for(batch.kind)
        self._only_site = usual[0].slug if len(usual) == 1 else None

    def clean(self, row: Row) -> Row | None:
        """None, with its problems noted, when the row cannot be stored."""
        cleaners, known = self._cleaners, len(self.problems)
        try:
            values = {name: cleaners[name](value) for name, value in row.values.items()}
        except (KeyError, ValueError):
            self._note_every_fault(row)
            return None
        self._complete(row, values)
        if len(self.problems) > known:
            return None
        clean = Row(row.line, values, row.place)
        if self._claims and (problem := self._claims.problem(self.batch, clean)):
            self.problems.append(problem)
            return None
        return clean

    def _note_every_fault(self, row: Row) -> None:
        for name, value in row.values.items():
            try:
                if name not in self._cleaners:
                    raise ValueError(f"{self.batch.kind.name} has no such column.")
                self._cleaners[name](value)
            except ValueError as error:
                self._note(row, name, str(error))

    def _complete(self, row: Row, values: Values) -> None:
        day, year = values.setdefault("date", None), values.get("year")
        if day is None and year is None:
            self._note(row, "date", "a record needs a date, or a year for a season's figure.")
        elif day is not None and year not in (None, day.year) and year != self._season(day):
            self._note(row, "year", f"the date is in {day.year}, not {year}.")
        elif day is not None:
            values["year"] = day.year
        if self._only_site and not values.get("site"):
            values["site"] = self._only_site
        for name in self._required:
            if not values.get(name):
                self._note(row, name, f"every record needs its {name}.")
        if self.batch.kind.derive:
            values.update(self.batch.kind.derive(values))

    def _season(self, day: date) -> int | None:
        return season_of_record(self.batch.kind.name, self._calendar, day)

    def _note(self, row: Row, column: str, cause: str) -> None:
        self.problems.append(self.batch.problem(row, column, cause))

    def _cleaner(self, column: Column) -> Callable[[Any], Any]:
        if column.name == "species":
            return partial(_species, column)
        choices = self._size_classes if column.name == "size_class" else column.choices
        if choices:
            return partial(_choice, {choice.casefold(): choice for choice in choices})
        cleaners: dict[str, Callable[[Any], Any]] = {
            "site": self._site,
            "text": partial(_text, column),
            "integer": partial(_whole_number, column),
            "decimal": partial(_number, column),
            "date": _date,
            "time": partial(_typed, time, "a time"),
            "yes/no": partial(_typed, bool, "yes or no"),
        }
        return cleaners[column.type]

    def _site(self, name: object) -> str:
        if site := self._sites.find(str(name)):
            return site.slug
        known = ", ".join(site.slug for site in self._sites.sites) or "none yet"
        raise ValueError(f'"{name}" is not one of this {self._whose}\'s sites ({known}).')


def _or_empty(column: Column, clean: Callable[[Any], Any], value: object) -> Any:
    return column.empty if value is None or value == "" else clean(value)


def _choice(choices: dict[str, str], value: object) -> str:
    if found := choices.get(str(value).strip().casefold()):
        return found
    raise ValueError(f'"{value}" is not one of {", ".join(choices.values())}.')


def _text(column: Column, value: object) -> str:
    text: str = _typed(str, "text", value).strip()
    if not text.isprintable():
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if any(c == "\0" or unicodedata.category(c) == "Cs" for c in text):
            raise ValueError("the text holds a character that cannot be stored.")
    if column.max_length and len(text) > column.max_length:
        raise ValueError(f"{len(text)} characters, but at most {column.max_length} fit.")
    return text


def _species(column: Column, value: object) -> str:
    name = _text(column, value)
    if says_more_than_species(name):
        raise ValueError(f'"{name}" says more than a species: is it {species_key(name)}?')
    return species_key(name)


def _number(column: Column, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f'"{value}" is not a number.')
    if value < column.minimum:
        raise ValueError(f"{value} is below {column.minimum}.")
    if value > column.maximum:
        raise ValueError(f"{value} is above {column.maximum:,}.")
    if math.isnan(value):
        raise ValueError("not a number.")
    return float(value)


def _whole_number(column: Column, value: object) -> int:
    number = _number(column, value)
    if not number.is_integer():
        raise ValueError(f"{value} is not a whole number.")
    return int(number)


def _date(value: Any) -> date:
    if type(value) is not date:
        raise ValueError(f'"{value}" is not a date.')
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"{value} is not between the years {FIRST_YEAR} and {LAST_YEAR}.")
    return value


def _typed(expected: type, words: str, value: Any) -> Any:
    if not isinstance(value, expected):
        raise ValueError(f'"{value}" is not {words}.')
    return value
