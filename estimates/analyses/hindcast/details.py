"""What the Track record page reads from a hindcast, beside its rows."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True)
class DateDetails:
    date: str
    """As in the rows: MM-DD."""
    on: dt.date
    """That date in one season, to place it on a chart."""
    usual_share: float | None
    """Of the lead signal's season, usually passed by then."""
    outcomes: dict[int, float]
    """By season, what `best` on that date is scored against."""


@dataclass(frozen=True)
class MethodComparison:
    """`best` against another method, on the seasons and dates that both projected."""

    method: str
    cases: int
    mape: float
    best_mape: float
    score: float
    best_score: float
    dates_lost: list[str]
    """On which the other method's quantile score was clearly the lower."""


@dataclass(frozen=True)
class HindcastDetails:
    what: str
    dates: list[DateDetails]
    comparisons: list[MethodComparison]
    has_rivers: bool = False
    """Whether it has weirs that can be replayed one by one."""
