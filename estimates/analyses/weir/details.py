"""What the Weir page and the closing of a season read, beside the rows."""

from dataclasses import dataclass, field
from datetime import date

from estimates.data.stock import Goal
from estimates.results import Row


@dataclass(frozen=True)
class Gap:
    first: date
    last: date
    fish: float | None
    """Filled in. None where too much of the season is missing."""


@dataclass(frozen=True)
class PastBand:
    """The 10th, 50th and 90th percentiles of earlier seasons, laid on this one's dates."""

    dates: list[date]
    seasons: int
    daily: list[list[float]]
    cumulative: list[list[float]]


@dataclass(frozen=True)
class SeasonLine:
    year: int
    counted: float
    days_missed: int | None
    in_progress: bool
    passage: Row
    half_passed: date | None
    factor: Row | None
    """The stock's escapement over this count."""
    jacks: int | None = None


@dataclass(frozen=True)
class Weir:
    site: str
    in_progress: bool
    cut_short: bool
    """It stopped while fish were still passing, so its figures are minimums."""
    whole_stock: bool
    """Whether its escapement can be set against the stock's goal."""
    upstream: float | None
    refusal: str
    """Why the passage is unknown; empty if it is known."""
    tag_total_differs: bool
    tagged: bool
    dates: list[date]
    fish: list[float | None]
    filled: list[bool]
    gaps: list[Gap]
    trials: int
    """The other seasons on which the fill was tried."""
    quartiles: list[date]
    usual_quartiles: list[date]
    band: PastBand | None
    seasons: list[SeasonLine]
    on_their_way: bool = False
    """It is a passage site, and has no escapement."""
    goal: Goal | None = None
    """That of its own river."""
    all_fish: list[int | None] = field(default_factory=list)
    """Counted by day, with other stocks and clipped fish. Empty where all are the stock's."""
    jacks: list[int | None] = field(default_factory=list)
    """By day. Empty where none were recorded."""


@dataclass(frozen=True)
class WeirDetails:
    weirs: list[Weir]
