"""Checks on the parts of a stock's description that have no column type of their own."""

import math
import re
import zoneinfo
from datetime import date
from functools import cache

from django.core.exceptions import ValidationError

HARVEST_RULE_KEYS = ("target_escapement", "base_catch", "shares")


@cache
def time_zones() -> frozenset[str]:
    return frozenset(zoneinfo.available_timezones())


def validate_timezone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(f'"{name}" is not a time zone; write one like America/Juneau.')


def validate_season(window: list[str]) -> None:
    if len(window) != 2:
        raise ValidationError('A season needs its first and last day, as in ["11-01", "05-31"].')
    for day in window:
        try:
            date.fromisoformat(f"2000-{day}" if re.fullmatch(r"\d\d-\d\d", str(day)) else "")
        except ValueError:
            raise ValidationError(f'"{day}" is not a month and day, such as 06-15.') from None
    if window[0] == "02-29":
        raise ValidationError("A season cannot start on 29 February, which most years lack.")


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
