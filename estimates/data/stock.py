"""A stock, the places where it is observed, its escapement goals and its harvest rule."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from estimates.data.calendar import Calendar
from estimates.data.weeks import Week, season_week, week_of, weeks_between

Role = Literal[
    "index", "marking", "recapture", "downstream", "weir", "passage", "survey", "stray", "fishery"
]
RunColumn = Literal["total_run", "inriver_run", "escapement"]
RUN_NAMES: dict[RunColumn, str] = {
    "total_run": "total run",
    "inriver_run": "in-river run",
    "escapement": "escapement",
}


@dataclass(frozen=True)
class HarvestRule:
    """The run beyond the target escapement and the parties' base catches is shared out."""

    target_escapement: float
    base_catch: Mapping[str, float] = field(default_factory=dict)
    shares: Mapping[str, float] = field(default_factory=dict)

    @property
    def total_base_catch(self) -> float:
        return sum(self.base_catch.values())


@dataclass(frozen=True, kw_only=True)
class Stock:
    slug: str
    name: str
    species: str
    timezone: str
    weeks: str = "adfg"
    size_classes: Mapping[str, float] = field(default_factory=dict)
    """The smallest length in each class, in millimetres."""
    managed_size_class: str = ""
    projects: RunColumn = "total_run"
    first_inseason_week: int | None = None
    harvest_rule: HarvestRule | None = None
    simulated: bool = False
    manages: Literal["", "unclipped"] = ""
    """Empty for all the fish of the species."""
    calendar: Calendar = field(default_factory=Calendar)

    @classmethod
    def of(cls, table: Mapping[str, Any]) -> "Stock":
        """From the keys of `stock.toml`, apart from its sites and goals."""
        given = dict(table)
        rule = given.pop("harvest_rule", None)
        calendar = calendar_of(given.pop("season", ()), given.pop("season_named_for", "end"))
        return cls(**given, harvest_rule=HarvestRule(**rule) if rule else None, calendar=calendar)

    def week_of(self, day: date) -> Week:
        return week_of(day, self.weeks, self.calendar)

    def weeks_between(self, first: date, last: date) -> list[Week]:
        return weeks_between(first, last, self.weeks, self.calendar)

    def season_week(self, season: int, number: int) -> Week:
        return season_week(season, number, self.weeks, self.calendar)

    def size_class_names(self) -> list[str]:
        return smallest_first(self.size_classes)

    def size_class_of(self, length_mm: float | None) -> str:
        return size_class_of(length_mm, self.size_classes)


@dataclass(frozen=True, kw_only=True, eq=False)
class Site:
    """Two sites are the same if their slugs are."""

    slug: str
    name: str
    aliases: Sequence[str] = ()
    roles: Sequence[str] = ()
    gear: str = ""
    party: str = ""
    unit: str = ""
    upstream: bool = False
    catchability_changes: Sequence[int] = ()
    mixed: bool = False
    """Other stocks of the species are counted or caught here too."""
    part_of: str = ""
    """The slug of the site that this is a stratum of."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Site) and other.slug == self.slug

    def __hash__(self) -> int:
        return hash(self.slug)


@dataclass(frozen=True, kw_only=True)
class Goal:
    """An escapement goal, in force from `from_year` until a later one replaces it."""

    from_year: int
    lower: int
    upper: int | None = None
    point: int | None = None
    site: str = ""
    """The slug of the weir whose river it is for. Empty for the whole stock."""

    def __str__(self) -> str:
        return f"{self.lower:,} to {self.upper:,}" if self.upper else f"at least {self.lower:,}"


def calendar_of(window: Sequence[str], named_for: str) -> Calendar:
    """From the `season` and `season_named_for` of `stock.toml`."""
    if not window:
        return Calendar()
    return Calendar(window[0], window[1], "start" if named_for == "start" else "end")


def goal_in_force(goals: Iterable[Goal], year: int, site: str = "") -> Goal | None:
    begun = [goal for goal in goals if goal.from_year <= year and goal.site == site]
    return max(begun, key=lambda goal: goal.from_year, default=None)


def smallest_first(size_classes: Mapping[str, float]) -> list[str]:
    return sorted(size_classes, key=size_classes.__getitem__)


def size_class_of(length_mm: float | None, size_classes: Mapping[str, float]) -> str:
    """Empty when the fish was not measured or is shorter than every class."""
    if length_mm is None:
        return ""
    found, longest = "", -1.0
    for name, shortest in size_classes.items():
        if longest < shortest <= length_mm:
            found, longest = name, shortest
    return found
