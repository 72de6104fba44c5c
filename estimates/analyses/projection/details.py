"""What the Season and Overview pages read from a projection. Dates are ISO text."""

from typing import Literal, TypedDict

Quantiles = dict[str, float]
"""Keyed by level, "0.025" to "0.975", as in a row."""


class WeekDetails(TypedDict):
    label: str
    """As in the rows' `by["week"]`, but always text."""
    start: str
    end: str
    as_of: str


class Spread(TypedDict):
    """The 10, 50 and 90% points of past seasons, for each day."""

    lower: list[float]
    median: list[float]
    upper: list[float]


class Band(TypedDict):
    start: str
    """The date, in this season, of the first value; the others follow day by day."""
    years: list[int]
    daily: Spread
    cumulative: Spread


class SignalDetails(TypedDict):
    key: str
    kind: Literal["index", "counts", "mark-recapture"]
    name: str
    unit: str
    start: str | None
    """The date of the first of the daily values. Mark-recapture has none."""
    daily: list[float]
    cumulative: list[float]
    filled: list[bool]
    so_far: float | None
    through: str | None
    band: Band | None
    usual_share: float | None
    """Of a season's total that has usually passed by the as-of date."""
    weight: float
    points_to: float | None
    """The run by this signal alone."""


class Scenario(TypedDict):
    days_late: int
    quantiles: Quantiles
    seasons: int
    """Of the latest seasons, those whose timing was nearest to this one."""


class PastError(TypedDict):
    """Of `best` on this calendar date in earlier seasons. Shares, so 0.2 is 20%."""

    seasons: int
    mape: float
    coverage_80: float


class Caution(TypedDict):
    title: str
    text: str


class Details(TypedDict):
    what: str
    """As in "total run", "in-river run", "escapement", "weir total", "catch plus escapement"."""
    weeks: list[WeekDetails]
    forecast: Quantiles | None
    forecast_name: str
    """Where it comes from, as in "Preseason forecast" or "Past runs"."""
    prior_name: str
    """What `best` starts from, which may be the forecast blended with past runs."""
    prior_weight: float
    prior_points_to: float | None
    signals: list[SignalDetails]
    lead_signal: str | None
    """The key of the signal that the regression and timing methods use."""
    week_ago: Quantiles | None
    why: str
    """A sentence on the change since then; empty if there is nothing to say."""
    scenarios: list[Scenario]
    """Empty while no signal counts, and once the season is over."""
    past_error: PastError | None
    past_runs: list[tuple[int, float]]
    """By year, oldest first."""
    warnings: list[Caution]
    counted: float
    caught: float
    counted_and_caught: float
    """The floor under the run: those of the two that are part of it, each fish once."""
    harvested: float | None
    """Spawners are the projected fish less this; None if they cannot be told from them."""
    newest_date: str | None
    preseason: bool
    """No signal counts yet."""
    over: bool
    fine_quantiles: list[float]
    """Of `best`, at 0.005, 0.010, ... 0.995."""


class Summary(TypedDict):
    as_of: str | None
    week: str | None
    what: str
    quantiles: Quantiles
    week_ago: float | None
    over: bool
    preseason: bool
    counted_and_caught: float
    harvested: float | None
    newest_date: str | None
