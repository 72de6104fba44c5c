"""Numbers and dates as a biologist would write them."""

import math
from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from estimates.results import Row

UNKNOWN = "–"


def about(number: float | None, digits: int = 3) -> str:
    """An estimate, to the digits that it can bear: 21,400, not 21,437.18."""
    if number is None:
        return UNKNOWN
    if number == 0:
        return "0"
    decimals = digits - 1 - math.floor(math.log10(abs(number)))
    text = f"{number:,.{decimals}f}" if decimals >= 0 else f"{round(number, decimals):,.0f}"
    return text.replace("-", "−")


def fish(number: float | None) -> str:
    """An estimated number of fish: three digits, and never a fraction."""
    if number is None or abs(number) < 1000:
        return count(number)
    return f"{about(number / 1e6)} million" if abs(number) >= 9_995_000 else about(number)


def count(number: float | None) -> str:
    """A number that was counted, in full."""
    return UNKNOWN if number is None else f"{round(number):,}".replace("-", "−")


def percent(share: float | None, decimals: int = 0) -> str:
    return UNKNOWN if share is None else f"{100 * share:z.{decimals}f}%".replace("-", "−")


def chance(probability: float | None) -> str:
    """Never 0% or 100%, which no projection can promise."""
    if probability is not None and not 0.01 <= probability <= 0.99:
        return "under 1%" if probability < 0.01 else "over 99%"
    return percent(probability)


def fish_range(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return UNKNOWN if upper is None else f"up to {fish(upper)}"
    return f"{fish(lower)} or more" if upper is None else f"{fish(lower)} to {fish(upper)}"


def with_interval(row: "Row") -> str:
    """As in "2,970 (95% interval 2,510 to 3,610)"."""
    if row.level is None or (row.lower is None and row.upper is None):
        return fish(row.estimate)
    return (
        f"{fish(row.estimate)} ({100 * row.level:g}% interval {fish_range(row.lower, row.upper)})"
    )


def p_value(p: float | None) -> str:
    if p is None:
        return "p unknown"
    return "p < 0.001" if p < 0.001 else f"p = {p:.{3 if p < 0.1 else 2}f}"


def day(when: date | str, year: bool = False) -> str:
    """As in "5 July". Takes ISO text too, which is how dates stand in a stored Result."""
    when = date.fromisoformat(when) if isinstance(when, str) else when
    return f"{when.day} {when:%B}" + (f" {when.year}" if year else "")


def day_range(first: date, last: date) -> str:
    """As in "5 Jul to 11 Jul", short enough to label a stratum."""
    if first == last:
        return f"{first.day} {first:%b}"
    return f"{first.day} {first:%b} to {last.day} {last:%b}"


def capital(text: str) -> str:
    """With its first letter a capital, and any name in it left as it is."""
    return text[:1].upper() + text[1:]


def plural(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(names: Iterable[str], most: int = 4) -> str:
    """As in "Troll; Seine and 3 more". Semicolons, as a site's name may hold a comma."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return "; ".join(names[:most]) + more


def change(share: float) -> str:
    """As in "Up 6%"."""
    if abs(share) < 0.005:
        return "No change"
    return f"{'Up' if share > 0 else 'Down'} {percent(abs(share))}"


def age(days: int) -> str:
    """How long ago, as in "yesterday" or "12 days ago"."""
    return {0: "today", 1: "yesterday"}.get(days, f"{days:,} days ago")
