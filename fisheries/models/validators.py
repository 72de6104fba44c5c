"""Checks on the parts of a stock's description that have no column type of their own."""

import math
import zoneinfo
from functools import cache

from django.core.exceptions import ValidationError

HARVEST_RULE_KEYS = ("target_escapement", "base_catch", "shares")


@cache
def time_zones() -> frozenset[str]:
    return frozenset(zoneinfo.available_timezones())


def validate_timezone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(f'"{name}" is not a time zone; write one like America/Juneau.')


def validate_size_classes(classes: object) -> None:
    if not _is_table_of_amounts(classes):
        raise ValidationError("Each size class needs its smallest length, in millimetres.")
    if isinstance(classes, dict) and len(set(classes.values())) < len(classes):
        raise ValidationError("Two size classes start at the same length.")


def validate_harvest_rule(rule: object) -> None:
    if not isinstance(rule, dict) or not _is_amount(rule.get("target_escapement")):
        raise ValidationError("A harvest rule needs a target_escapement, in fish.")
    for key, value in rule.items():
        if key not in HARVEST_RULE_KEYS:
            raise ValidationError(f'"{key}" is not one of {", ".join(HARVEST_RULE_KEYS)}.')
        if key != "target_escapement" and not _is_table_of_amounts(value):
            raise ValidationError(f"{key} needs a number, zero or more, for each party.")
    if rule.get("shares") and not math.isclose(sum(rule["shares"].values()), 1, abs_tol=0.005):
        raise ValidationError("The parties' shares must add up to 1.")


def _is_amount(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf


def _is_table_of_amounts(table: object) -> bool:
    return isinstance(table, dict) and all(map(_is_amount, table.values()))
