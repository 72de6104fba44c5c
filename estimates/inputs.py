"""Everything that an analysis may read, detached from the database."""

import hashlib
import json
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar, cast

from django.db.models.base import ModelState

from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind, Values
from fisheries.kinds.runs import Run
from fisheries.models import Goal, Record, Site, Stock
from fisheries.store import tables

R = TypeVar("R", bound=Record)
NOT_READ = ("comments", "excluded", "public", "credit")
KIND_OF = {kind.model: kind for kind in KINDS.values()}
YEAR = attrgetter("year")


@dataclass(frozen=True, eq=False)
class Inputs:
    """The stock, sites, goals and records here are unsaved copies: never query or save them."""

    stock: Stock
    sites: Sequence[Site]
    goals: Sequence[Goal]
    tables: Mapping[str, Sequence[Record]]
    """Each in order of year, which `records` relies on to find a season."""
    year: int | None = None
    as_of: date | None = None

    @classmethod
    def read(cls, stock: Stock, kinds: Iterable[str]) -> "Inputs":
        """The stored records of those kinds, less the excluded ones."""
        rows = {
            name: [record.values for record in tables.read(KINDS[name], stock, excluded="")]
            for name in kinds
        }
        return cls.build(Description.of(stock).as_dict(), rows)

    @classmethod
    def build(
        cls,
        description: Mapping[str, Any],
        rows: Mapping[str, Iterable[Values]],
        year: int | None = None,
        as_of: date | None = None,
    ) -> "Inputs":
        """From plain data, as in a stock folder. Needs no database."""
        described = Description.parse({k: v for k, v in description.items() if k not in NOT_READ})
        for number, site in enumerate(described.sites, start=1):
            site.pk = number  # so that sites compare and hash
        sites = {site.slug: site for site in described.sites}
        records = {name: _records(KINDS[name], table, sites) for name, table in rows.items()}
        return cls(described.stock, described.sites, described.goals, records).at(year, as_of)

    @classmethod
    def from_snapshot(cls, snapshot: Mapping[str, Any]) -> "Inputs":
        rows = {name: _from_json(KINDS[name], table) for name, table in snapshot["records"].items()}
        as_of = snapshot["as_of"] and date.fromisoformat(snapshot["as_of"])
        return cls.build(snapshot["description"], rows, snapshot["year"], as_of)

    def at(self, year: int | None, as_of: date | None = None) -> "Inputs":
        """For one season and, given a date, holding only what was known by the end of that day."""
        if as_of is None:
            return replace(self, year=year)
        known = {name: _known_on(as_of, records) for name, records in self.tables.items()}
        return replace(self, tables=known, year=year or as_of.year, as_of=as_of)

    @property
    def season(self) -> int:
        """The year, in an analysis of one season."""
        if self.year is None:
            raise LookupError("These inputs are for no particular season.")
        return self.year

    def records(self, model: type[R], year: int | None = None, site: Site | None = None) -> list[R]:
        """Oldest first; within a year, records without a date come first."""
        found = self.tables.get(KIND_OF[model].name, ())
        if year is not None:
            found = found[bisect_left(found, year, key=YEAR) : bisect_right(found, year, key=YEAR)]
        if site is not None:
            found = [record for record in found if vars(record)["site_id"] == site.pk]
        return cast(list[R], list(found))

    def sites_with(self, *roles: str) -> list[Site]:
        return [site for site in self.sites if set(roles) & set(site.roles)]

    def goal(self, year: int) -> Goal | None:
        return Goal.in_force(self.goals, year)

    @cached_property
    def digest(self) -> str:
        """The same for the same records, in whatever order they were sent."""
        records = {name: table for name, table in self._json_tables.items() if table}
        content = [self.snapshot()["description"], records]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def snapshot(self) -> dict[str, Any]:
        """As JSON, from which `from_snapshot` gives the same inputs."""
        return {
            "description": Description(self.stock, self.sites, self.goals).as_dict(),
            "year": self.year,
            "as_of": self.as_of and self.as_of.isoformat(),
            "records": self._json_tables,
        }

    @cached_property
    def _json_tables(self) -> dict[str, dict[str, Any]]:
        return {name: _to_json(KINDS[name], records) for name, records in self.tables.items()}


def _records(kind: Kind, rows: Iterable[Values], sites: Mapping[str, Site]) -> list[Record]:
    read = [name for name in kind.columns if name not in NOT_READ]
    complete = []
    for row in rows:
        values = kind.empty | row | (kind.derive(row) if kind.derive else {})
        values["year"] = values["year"] or values["date"].year
        values["comments"] = ""
        complete.append(values)
    complete.sort(key=lambda v: (v["year"], v["date"] or date.min, str([v[n] for n in read[2:]])))
    return [_record(kind, values, sites) for values in complete]


def _record(kind: Kind, values: Values, sites: Mapping[str, Site]) -> Record:
    # Several times quicker than the model's constructor, which matters for decades of daily data.
    record = object.__new__(kind.model)
    record._state = ModelState()
    for name in kind.site_columns:
        site = record._state.fields_cache[name] = sites.get(values.pop(name))
        values[f"{name}_id"] = site and site.pk
    vars(record).update(values, id=None)
    return record


def _known_on(day: date, records: Sequence[Record]) -> list[Record]:
    """A season's own figures are known only after it, apart from its forecast."""
    known: list[Record] = []
    for record in records:
        if isinstance(record, Run) and record.year == day.year:
            if record.forecast is not None:
                forecast = {"forecast": record.forecast, "forecast_se": record.forecast_se}
                known.append(Run(year=record.year, **forecast))
        elif record.date <= day if record.date else record.year < day.year:
            known.append(record)
    return known


def _to_json(kind: Kind, records: Sequence[Record]) -> dict[str, Any]:
    """Only columns that hold something, so that a column added later changes no digest."""
    columns = {}
    for name, column in kind.columns.items():
        cells = list(map(attrgetter(name), records))
        if name in NOT_READ or cells.count(column.empty) == len(cells):
            continue
        if column.type == "site":
            cells = [site and site.slug for site in cells]
        elif column.type in ("date", "time"):
            cells = [None if moment is None else moment.isoformat() for moment in cells]
        columns[name] = cells
    return columns


def _from_json(kind: Kind, columns: Mapping[str, list[Any]]) -> list[Values]:
    parsers = {"date": date.fromisoformat, "time": time.fromisoformat}
    typed = []
    for name, cells in columns.items():
        parse = parsers.get(kind.columns[name].type)
        typed.append([cell and parse(cell) for cell in cells] if parse else cells)
    return [dict(zip(columns, row, strict=True)) for row in zip(*typed, strict=True)]
