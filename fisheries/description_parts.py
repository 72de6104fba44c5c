"""One table of a TOML description as a checked model, and back."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models

Part = TypeVar("Part", bound=models.Model)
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


def fields_of(model: type[models.Model]) -> dict[str, "models.Field[Any, Any]"]:
    fields = model._meta.fields
    return {f.name: f for f in fields if f.editable and not f.primary_key and not f.is_relation}


def given(described: models.Model) -> dict[str, Any]:
    """The keys that are not at their defaults."""
    values = {field: getattr(described, name) for name, field in fields_of(type(described)).items()}
    return {field.name: value for field, value in values.items() if value != field.get_default()}


def tables_under(key: str, data: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Each after its place, for messages."""
    tables = data.get(key, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise DescriptionError(f"write each of the {key} under its own [[{key}]].")
    return [(f"[[{key}]] {number}, ", table) for number, table in enumerate(tables, start=1)]


def part(model: type[Part], table: Mapping[str, Any], place: str, also: Sequence[str] = ()) -> Part:
    """`also` names keys that the caller has taken out, which a misspelt one may be meant for."""
    fields = fields_of(model)
    for key, value in table.items():
        if key not in fields:
            near = get_close_matches(key, [*fields, *also], n=1)
            hint = "".join(f'; did you mean "{each}"?' for each in near)
            raise DescriptionError(f'{place}"{key}" is not a known key{hint or "."}')
        expected, words = EXPECTED[type(fields[key]).__name__]
        if type(value) is not expected:
            raise DescriptionError(f'{place}"{key}" must be {words}.')
    for key, field in fields.items():
        if not field.blank and not field.has_default() and key not in table:
            raise DescriptionError(f'{place}"{key}" is missing.')
    made = model(**table)
    unset = [field.name for field in model._meta.fields if field.name not in fields]
    try:
        made.full_clean(unset, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        key, causes = next(iter(error.message_dict.items()))
        where = place if key == NON_FIELD_ERRORS else f'{place}"{key}": '
        raise DescriptionError(where + causes[0]) from None
    return made
