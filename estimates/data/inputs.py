"""Everything that an analysis may read, today's date included."""

import hashlib
import json
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property, wraps
from operator import attrgetter
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from estimates.data.calendar import Calendar
from estimates.data.records import RECORD_TYPES, Record, Run, SiteRecord, WeirCount
from estimates.data.stock import Goal, Role, Site, Stock, goal_in_force
from estimates.data.strata import at_whole_sites, whole_sites
from estimates.data.tables import Values, from_json, records_from, to_json
from estimates.data.unclipped import less_clipped

R = TypeVar("R", bound=Record)
T = TypeVar("T")
P = ParamSpec("P")
SNAPSHOT_FORMAT = 2  # 0.1.0's snapshots have no number, and are format 1
NOT_READ = ("public", "credit")
DEFAULTS = {"weeks": "adfg", "projects": "total_run"}
YEAR = attrgetter("year")


class SnapshotError(ValueError):
    """A snapshot that this version of Runcast cannot read."""


@dataclass(frozen=True, eq=False)
class Inputs:
    description: Mapping[str, Any]
    """The stock, sites and goals in the shape of `stock.toml`."""
    stock: Stock
    sites: Sequence[Site]
    goals: Sequence[Goal]
    tables: Mapping[str, Sequence[Record]]
    """As recorded, by kind, each in order of season and date. Analyses ask `records`."""
    year: int | None = None
    as_of: date | None = None
    today: date | None = None
    """At the river. Analyses ask `now`. Without one, the inputs stand at their newest record."""
    first_withheld: date | None = None
    """The date of the first record that is not here because its day has not come."""
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def build(
        cls,
        description: Mapping[str, Any],
        rows: Mapping[str, Iterable[Values]],
        year: int | None = None,
        as_of: date | None = None,
        today: date | None = None,
    ) -> "Inputs":
        """From a description and rows by kind, both already checked."""
        given = _given(description)
        stock = Stock.of({k: v for k, v in given.items() if k not in ("sites", "goals")})
        sites = tuple(Site(**site) for site in given.get("sites", ()))
        goals = tuple(Goal(**goal) for goal in given.get("goals", ()))
        tables = {k: records_from(k, table, sites, stock.calendar) for k, table in rows.items()}
        inputs = cls(given, stock, sites, goals, tables)
        return (inputs.on(today) if today else inputs).at(year, as_of)

    @classmethod
    def from_snapshot(cls, snapshot: Mapping[str, Any]) -> "Inputs":
        if (number := snapshot.get("format", 1)) > SNAPSHOT_FORMAT:
            raise SnapshotError(f"Its inputs are in format {number}, from a later Runcast.")
        rows = {kind: from_json(kind, table) for kind, table in snapshot["records"].items()}
        as_of, today = (snapshot.get(name) for name in ("as_of", "today"))
        dates = (text and date.fromisoformat(text) for text in (as_of, today))
        return cls.build(snapshot["description"], rows, snapshot["year"], *dates)

    def at(self, year: int | None, as_of: date | None = None) -> "Inputs":
        """For one season and, given a date, holding only what was known by the end of that day."""
        if as_of is None:
            same = replace(self, year=year)
            object.__setattr__(same, "_derived", self._derived)  # the records are the same
            return same
        season = self.calendar.season_near(as_of)
        if year and year in self.calendar.seasons_around(as_of):
            season = year
        if self.today and as_of >= self.today:
            return replace(self, year=year or season, as_of=as_of)  # all on record is known by then
        known = {kind: _known_on(as_of, season, table) for kind, table in self.tables.items()}
        return replace(self, tables=known, year=year or season, as_of=as_of)

    def on(self, today: date) -> "Inputs":
        """As they stand on that date. A record dated later is not read until its day."""
        season, tables, withheld = min(self.calendar.season_of(today), today.year), {}, []
        for kind, table in self.tables.items():
            # A share may be reported long after its season.
            start = 0 if kind == "stock_shares" else bisect_left(table, season, key=YEAR)
            withheld += [r.known_on for r in table[start:] if r.known_on and r.known_on > today]
            tables[kind] = [
                *table[:start],
                *(r for r in table[start:] if (r.known_on or today) <= today),
            ]
        return replace(self, tables=tables, today=today, first_withheld=min(withheld, default=None))

    def without(self, records: Iterable[Record]) -> "Inputs":
        """Less some records of `tables`."""
        left_out = {id(record) for record in records}
        kept = {k: [r for r in table if id(r) not in left_out] for k, table in self.tables.items()}
        return replace(self, tables=kept)

    @property
    def of_all_fish(self) -> "Inputs":
        """With every site's fish taken whole, as they must be where tags are expanded."""
        if not self.stock.manages and not any(site.mixed for site in self.sites):
            return self
        return _of_all_fish(self).at(self.year)

    @cached_property
    def now(self) -> date | None:
        """The date that an analysis stands at. None once every season here has ended."""
        if self.as_of:
            return min(self.as_of, self.today or date.max)
        if self.today:
            return self._today_if_it_matters
        return max((r.date for t in self.tables.values() for r in t if r.date), default=None)

    @property
    def valid_through(self) -> date | None:
        """The last date on which they, and so a Result made from them, hold. None: any date."""
        if self._today_if_it_matters or not self.first_withheld:
            return self._today_if_it_matters
        return None if self.as_of else self.first_withheld - timedelta(1)

    @cached_property
    def _today_if_it_matters(self) -> date | None:
        """It does while a season of field work may be under way, unless a past date was asked."""
        today = self.today
        if today is None or (self.as_of and self.as_of < today):
            return None
        if not any(issubclass(RECORD_TYPES[kind], SiteRecord) for kind in self.tables):
            return None
        seasons = [table[-1].year for table in self.tables.values() if table]
        newest = max([*seasons, self.year or 0])
        return today if newest and today <= self.calendar.last_date(newest) else None

    @property
    def season(self) -> int:
        """The year, in an analysis of one season."""
        if self.year is None:
            raise LookupError("These inputs are for no particular season.")
        return self.year

    @property
    def calendar(self) -> Calendar:
        return self.stock.calendar

    def records(self, kind: type[R], year: int | None = None, site: Site | None = None) -> list[R]:
        """As the stock sees them: a stratum's as its site's, and counts less any clipped fish that
        it does not manage. Oldest first; within a year, records without a date come first."""
        found = self._by_type_name.get(kind.__name__, ())
        if year is not None:
            found = found[bisect_left(found, year, key=YEAR) : bisect_right(found, year, key=YEAR)]
        if site is not None:
            found = [record for record in cast(Any, found) if record.site.slug == site.slug]
        return cast(list[R], list(found))

    def sites_with(self, *roles: Role) -> list[Site]:
        return [site for site in self.sites if set(roles) & set(site.roles)]

    def goal(self, year: int, site: Site | None = None) -> Goal | None:
        """That of the site's river, or else of the whole stock."""
        return goal_in_force(self.goals, year, site.slug if site else "")

    @cached_property
    def digest(self) -> str:
        """The same for the same records, however they were sent, and date, where that matters."""
        records = {kind: table for kind, table in self._json_tables.items() if table}
        content: list[object] = [self.description, records]
        if today := self._today_if_it_matters:
            content.append(today.isoformat())
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def snapshot(self) -> dict[str, Any]:
        """As JSON, from which `from_snapshot` gives the same inputs."""
        return {
            "format": SNAPSHOT_FORMAT,
            "description": self.description,
            "year": self.year,
            "as_of": self.as_of and self.as_of.isoformat(),
            "today": self.today and self.today.isoformat(),
            "records": self._json_tables,
        }

    @cached_property
    def _json_tables(self) -> dict[str, dict[str, Any]]:
        return {kind: to_json(kind, records) for kind, records in self.tables.items()}

    @cached_property
    def _by_type_name(self) -> dict[str, Sequence[Record]]:
        """By name, so that a kind's Django model finds its records too."""
        return _as_the_stock_sees(self)


def cached(derive: Callable[Concatenate[Inputs, P], T]) -> Callable[Concatenate[Inputs, P], T]:
    """Keep a function's answers with the inputs that they are derived from.

    Every season of the same records shares them, so the function may not read `inputs.year`.
    """

    @wraps(derive)
    def once(inputs: Inputs, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = derive, args, tuple(kwargs.items())
        if key not in inputs._derived:
            inputs._derived[key] = derive(inputs, *args, **kwargs)
        return cast(T, inputs._derived[key])

    return once


@cached
def _as_the_stock_sees(inputs: Inputs) -> dict[str, Sequence[Record]]:
    site_of, seen = whole_sites(inputs.sites), {}
    for kind, table in inputs.tables.items():
        records = at_whole_sites(kind, table, site_of)
        if kind == "weir_counts" and inputs.stock.manages == "unclipped":
            records = less_clipped(cast(Sequence[WeirCount], records))
        seen[RECORD_TYPES[kind].__name__] = records
    return seen


@cached
def _of_all_fish(inputs: Inputs) -> Inputs:
    whole = {site: replace(site, mixed=False) for site in inputs.sites}
    tables = {kind: [_at(whole, r) for r in table] for kind, table in inputs.tables.items()}
    stock = replace(inputs.stock, manages="")
    return replace(inputs, stock=stock, sites=tuple(whole.values()), tables=tables)


def _at(sites: Mapping[Site, Site], record: Record) -> Record:
    if isinstance(record, SiteRecord) and record.site.mixed:
        return replace(record, site=sites[record.site])
    return record


def _given(table: Mapping[str, Any]) -> dict[str, Any]:
    """Without the keys left at their defaults, so that a key added later changes no hash."""
    given = {
        key: [_given(part) for part in value] if key in ("sites", "goals") else value
        for key, value in table.items()
        if key not in NOT_READ and value is not False
        if value not in (None, "", [], {}, DEFAULTS.get(key))
    }
    given.get("goals", []).sort(key=lambda goal: (goal["from_year"], goal.get("site", "")))
    return given


def _known_on(day: date, season: int, records: Sequence[Record]) -> list[Record]:
    """A season's own figures are known only after it, apart from its forecast."""
    known: list[Record] = []
    for record in records:
        if isinstance(record, Run) and record.year == season:
            if record.forecast is not None:
                known.append(
                    Run(year=season, forecast=record.forecast, forecast_se=record.forecast_se)
                )
        elif when <= day if (when := record.known_on) else record.year < season:
            known.append(record)
    return known
