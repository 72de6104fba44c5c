"""What the Track record page reads from a hindcast, beside its rows."""

from typing import TypedDict


class DateDetails(TypedDict):
    date: str
    """As in the rows: MM-DD."""
    usual_share: float | None
    """Of the lead signal's season, usually passed by then."""


class Contest(TypedDict):
    """`best` against another method, on the seasons and dates that both projected."""

    method: str
    cases: int
    mape: float
    best_mape: float
    score: float
    best_score: float
    dates_lost: list[str]
    """On which the other method's quantile score was clearly the lower."""


class Details(TypedDict):
    what: str
    dates: list[DateDetails]
    contests: list[Contest]
