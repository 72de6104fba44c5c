"""A Result's quantities and groups in a reader's words."""

from collections.abc import Sequence

from estimates import wording
from estimates.results import By, Row
from fisheries.models import Site

NAMES = {
    "aic": "AIC",
    "censored": "Tags taken out",
    "coverage_80": "80% range held",
    "coverage_95": "95% range held",
    "goal_lower": "Suggested goal, lower",
    "goal_probability": "Chance",
    "goal_upper": "Suggested goal, upper",
    "log_alpha": "Log alpha",
    "mape": "Usual error",
    "mean_length": "Mean length (mm)",
    "msy": "Largest sustained yield",
    "safe_harvest": "Largest further catch",
    "smsy": "Spawners for the largest yield",
}
SHARES = (
    "share",
    "rate",
    "proportion",
    "fraction",
    "probability",
    "survival",
    "mortality",
    "mape",
    "coverage",
    "maturation",
)
# The first are rounded even when whole; the others are whole only when they were counted.
ESTIMATED_FISH = ("run", "total_run", "spawners", "safe_harvest", "allowable_catch", "guideline")
COUNTED_FISH = ("abundance", "escapement", "harvest", "passage", "recruits", "strays")


def name_of(quantity: str) -> str:
    return NAMES.get(quantity, quantity.replace("_", " ").capitalize())


def group_of(key: str, value: str | int, sites: Sequence[Site]) -> str:
    return next((s.name for s in sites if s.slug == value and "site" in key), str(value))


def groups_of(by: By, sites: Sequence[Site]) -> list[str]:
    """A bare number or code is given its group's name, as in "age 1.3"."""
    return [
        (f"{key.replace('_', ' ')} " if key != "year" and not str(value)[:1].isalpha() else "")
        + group_of(key, value, sites)
        for key, value in by.items()
    ]


def label_of(row: Row, sites: Sequence[Site]) -> str:
    return ", ".join([name_of(row.quantity), *groups_of(row.by, sites)])


def is_share(quantity: str) -> bool:
    return bool(set(quantity.split("_")) & set(SHARES))


def amount(quantity: str, number: float | None) -> str:
    if number is None:
        return wording.UNKNOWN
    if is_share(quantity):
        return wording.percent(number, 1 if 0 < abs(number) < 0.1 else 0)
    if float(number).is_integer() and quantity not in ESTIMATED_FISH:
        return wording.count(number)
    of_fish = quantity in (*ESTIMATED_FISH, *COUNTED_FISH) or abs(number) >= 100
    return wording.fish(number) if of_fish else wording.about(number)


def as_given(quantity: str, number: float) -> str:
    """A manager's own figure is not rounded."""
    return f"{100 * number:g}%" if is_share(quantity) else f"{number:,.12g}"


def interval_of(row: Row) -> str:
    if row.lower is None or row.lower == row.upper:
        return ""
    lower = amount(row.quantity, row.lower)
    return (
        f"{lower} or more" if row.upper is None else f"{lower} to {amount(row.quantity, row.upper)}"
    )


def with_interval(row: Row) -> str:
    interval = interval_of(row)
    spread = f" ({100 * row.level:g}% interval {interval})" if interval and row.level else ""
    return amount(row.quantity, row.estimate) + spread
