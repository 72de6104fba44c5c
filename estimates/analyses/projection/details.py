"""What pages and bulletins read from a projection, beside its rows."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from estimates.data.stock import Goal

Quantiles = dict[str, float]
"""Keyed by level, "0.025" to "0.975", as in a row."""
SEASONS_TO_JUDGE = 8
SignalKind = Literal["index", "passage", "counts", "mark-recapture"]
OVERDUE = 0.1  # of a river's fish, by its usual timing


@dataclass(frozen=True)
class WeekDetails:
    label: str
    """As in the rows' `by["week"]`, but always text."""
    start: date
    end: date
    as_of: date


@dataclass(frozen=True)
class Spread:
    """The 10, 50 and 90% points of past seasons, for each day."""

    lower: list[float]
    median: list[float]
    upper: list[float]


@dataclass(frozen=True)
class Band:
    start: date
    """The date, in this season, of the first value; the others follow day by day."""
    years: list[int]
    daily: Spread
    cumulative: Spread


@dataclass(frozen=True)
class SignalDetails:
    key: str
    kind: SignalKind
    name: str
    unit: str
    start: date | None
    """The date of the first of the daily values. Mark-recapture has none."""
    daily: list[float]
    cumulative: list[float]
    filled: list[bool]
    so_far: float | None
    through: date | None
    band: Band | None
    usual_share: float | None
    """Of a season's total that has usually passed by the as-of date."""
    weight: float
    run_alone: float | None
    """The projection from this signal alone."""


@dataclass(frozen=True)
class Scenario:
    days_late: int
    quantiles: Quantiles
    seasons: int
    """Of the latest seasons, those whose timing was nearest to this one."""


@dataclass(frozen=True)
class PastError:
    """Of `best` on this calendar date in earlier seasons. Shares, so 0.2 is 20%."""

    seasons: int
    mape: float
    coverage_80: float
    on: date | None
    """That date in this season. None before the season."""

    @property
    def held(self) -> int:
        """The seasons whose run was inside the 80% range."""
        return round(self.coverage_80 * self.seasons)

    @property
    def ranges_failed(self) -> bool:
        """Whether they have held too seldom to fish on."""
        return self.seasons >= SEASONS_TO_JUDGE and 2 * self.held < self.seasons


@dataclass(frozen=True)
class RiverDetails:
    """One weir's escapement, with the usual fishing from now on."""

    site: str
    name: str
    goal: Goal | None
    passed: float | None
    """So far, as the Weir page gives it, less the catch above the weir. None with no count."""
    out_of_reach: float
    """Those that have passed, unless the stock is fished only above its weirs."""
    filled: bool
    """Whether missed days are part of `passed`."""
    usual_share: float | None
    """Of a season's total that has usually passed by the as-of date."""
    finished: bool
    quantiles: Quantiles | None
    spawners: list[int] | None
    """Equally likely. None if they are not known."""
    past_error: PastError | None
    """Only for a river with a goal."""
    trusted: bool
    """Whether its ranges, and the stock's, have held often enough to fish on."""
    lacks_shares: bool = False
    """It is a mixed weir, and nothing says which of its fish are the stock's."""

    @property
    def has_chances(self) -> bool:
        """Whether it can be set against a goal."""
        known = self.spawners is not None and self.trusted and not self.overdue
        return self.goal is not None and known

    @property
    def overdue(self) -> bool:
        """With no count so far into its run, a failed river would look like a usual one."""
        return self.passed is None and not self.finished and (self.usual_share or 0) >= OVERDUE

    @property
    def goal_counted(self) -> bool:
        """Whether it has reached its goal beyond doubt, and beyond any fishery."""
        least = min(self.out_of_reach, self.spawners[0]) if self.spawners else self.out_of_reach
        return self.goal is not None and least >= self.goal.lower

    @property
    def at_stake(self) -> bool:
        """Whether further fishing may decide if it reaches its goal."""
        return self.goal is not None and not self.finished and not self.goal_counted


@dataclass(frozen=True)
class RiverSummary:
    """A river with a goal. Its quantiles are None if they are not known or not trusted."""

    name: str
    goal: Goal
    quantiles: Quantiles | None

    @classmethod
    def of_each(cls, rivers: list[RiverDetails]) -> list["RiverSummary"]:
        return [
            cls(r.name, r.goal, r.quantiles if r.has_chances else None) for r in rivers if r.goal
        ]


@dataclass(frozen=True)
class ProjectionDetails:
    what: str
    """As in "total run", "in-river run", "escapement", "weir total", "catch plus escapement"."""
    weeks: list[WeekDetails]
    forecast: Quantiles | None
    forecast_name: str
    """Where it comes from, as in "Preseason forecast" or "Past runs"."""
    forecast_issued: bool
    """Whether the agency issued it."""
    prior_name: str
    """What `best` starts from, which may be the forecast blended with past runs."""
    prior_weight: float
    prior_median: float | None
    signals: list[SignalDetails]
    lead_signal: str | None
    """The key of the signal that the regression and timing methods use."""
    week_ago: Quantiles | None
    why: str
    """A sentence on the change since then; empty if there is nothing to say."""
    why_tells_catch: bool
    scenarios: list[Scenario]
    """Empty while no signal counts, and once the season is over."""
    past_error: PastError | None
    past_runs: list[tuple[int, float]]
    """By year, oldest first."""
    caught: float
    """The catch that is part of the projected fish, and was not counted at a weir first."""
    counted_and_caught: float
    """The floor under the run: those of the two that are part of it, each fish once."""
    harvested: float | None
    """The catch between the run and the spawners. None unless their difference is that catch."""
    spawners: list[int] | None
    """Equally likely, with no more fishing. None if they are not known."""
    catch_unknown: bool
    """The spawners are the run less its catch, and no catch is on record."""
    newest_date: date | None
    preseason: bool
    """No signal counts yet."""
    over: bool
    counted: bool
    """The season is over, and the run follows from its counts alone."""
    trusted: bool
    """Whether the stock's ranges have held often enough to fish on."""
    rivers: list[RiverDetails] = field(default_factory=list)


@dataclass(frozen=True)
class ProjectionSummary:
    """For a list of stocks. Publications keep it, so a field added later needs a default."""

    as_of: date | None
    week: str | None
    what: str
    quantiles: Quantiles
    week_ago: float | None
    over: bool
    preseason: bool
    harvested: float | None
    spawners: Quantiles | None = None
    rivers: list[RiverSummary] = field(default_factory=list)
