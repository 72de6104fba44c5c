"""A stock with its sites and goals as plain data, in the shape of `stock.toml`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction

from fisheries.models import Goal, Site, Stock

Part = TypeVar("Part", Stock, Site, Goal)
TEXT, WHOLE, FLAG = (str, "text in quotes"), (int, "a whole number"), (bool, "true or false")
EXPECTED: dict[str, tuple[type, str]] = {
    "CharField": TEXT,
    "SlugField": TEXT,
    "PositiveIntegerField": WHOLE,
    "PositiveSmallIntegerField": WHOLE,
    "BooleanField": FLAG,
    "JSONField": (dict, "a table"),
    "ArrayField": (list, "a list"),
}


class DescriptionError(ValueError):
    """Names the key that is wrong, and why."""


@dataclass(frozen=True)
class Description:
    stock: Stock
    sites: Sequence[Site]
    goals: Sequence[Goal]

    @classmethod
    def of(cls, stock: Stock) -> "Description":
        return cls(stock, list(stock.sites.all()), list(stock.goals.all()))

    @classmethod
    def parse(cls, data: Mapping[str, Any]) -> "Description":
        """Checked, but not saved."""
        own = {key: value for key, value in data.items() if key not in ("sites", "goals")}
        goals = _parts(Goal, data, "goals", "from_year")
        goals.sort(key=lambda goal: goal.from_year)
        for goal in goals:
            if goal.upper is not None and goal.upper < goal.lower:
                raise DescriptionError(f"the goal from {goal.from_year}: upper is below lower.")
        return cls(_part(Stock, own, ""), _parts(Site, data, "sites", "slug"), goals)

    def as_dict(self) -> dict[str, Any]:
        parts = {"goals": [*map(_given, self.goals)], "sites": [*map(_given, self.sites)]}
        return _given(self.stock) | {key: value for key, value in parts.items() if value}

    @transaction.atomic
    def save(self) -> Stock:
        """Create or update the stock. Sites and goals that are not described are left alone."""
        stock = _save(self.stock, slug=self.stock.slug)
        for site in self.sites:
            _save(site, stock=stock, slug=site.slug)
        for goal in self.goals:
            _save(goal, stock=stock, from_year=goal.from_year)
        return stock


def _fields(model: type[models.Model]) -> dict[str, "models.Field[Any, Any]"]:
    fields = model._meta.fields
    return {f.name: f for f in fields if f.editable and not f.primary_key and not f.is_relation}


def _given(part: models.Model) -> dict[str, Any]:
    fields = _fields(type(part))
    return {n: getattr(part, n) for n, f in fields.items() if getattr(part, n) != f.get_default()}


def _parts(model: type[Part], data: Mapping[str, Any], key: str, identity: str) -> list[Part]:
    tables = data.get(key, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise DescriptionError(f"write each of the {key} under its own [[{key}]].")
    parts = [_part(model, table, f"[[{key}]] {n}, ") for n, table in enumerate(tables, start=1)]
    names = [getattr(part, identity) for part in parts]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise DescriptionError(f"two {key} have the {identity} {twice}.")
    return parts


def _part(model: type[Part], table: Mapping[str, Any], place: str) -> Part:
    fields = _fields(model)
    for key, value in table.items():
        if key not in fields:
            hint = "".join(f'; did you mean "{k}"?' for k in get_close_matches(key, fields, n=1))
            raise DescriptionError(f'{place}"{key}" is not a known key{hint or "."}')
        expected, words = EXPECTED[type(fields[key]).__name__]
        if type(value) is not expected:
            raise DescriptionError(f'{place}"{key}" must be {words}.')
    for key, field in fields.items():
        if not field.blank and not field.has_default() and key not in table:
            raise DescriptionError(f'{place}"{key}" is missing.')
    part = model(**table)
    try:
        part.full_clean(["stock"], validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        key, causes = next(iter(error.message_dict.items()))
        where = place if key == NON_FIELD_ERRORS else f'{place}"{key}": '
        raise DescriptionError(where + causes[0]) from None
    return part


def _save(part: Part, **identity: Any) -> Part:
    model = type(part)
    values = {name: getattr(part, name) for name in _fields(model)}
    saved, _ = model._default_manager.get_or_create(defaults=values, **identity)
    if any(getattr(saved, name) != value for name, value in values.items()):
        vars(saved).update(values)
        saved.save()
    return saved
