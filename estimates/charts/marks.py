"""What a chart is described with. A y of None leaves a gap; a mark with a label is in the key."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

X = float | date | str
"""A number, a date (or its ISO text) or a category, as the x axis says."""
Ys = Sequence[float | None]
Tone = Literal["main", "accent", "past", "goal", "second", "third"]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    kind: Literal["number", "percent", "year", "date", "category"] = "number"
    minimum: float | None = None
    maximum: float | None = None
    zero: bool = True
    """Whether a y axis reaches zero. An x axis fits its data."""


@dataclass(frozen=True)
class Line:
    x: Sequence[X]
    y: Ys
    label: str = ""
    tone: Tone = "main"
    dashed: bool = False
    step: bool = False
    thin: bool = False


@dataclass(frozen=True)
class Band:
    x: Sequence[X]
    lower: Ys
    upper: Ys
    label: str = ""
    tone: Tone = "past"
    faint: bool = False


@dataclass(frozen=True)
class Bars:
    x: Sequence[X]
    y: Ys
    label: str = ""
    tone: Tone = "main"
    hollow: bool = False
    """For what was filled in rather than observed."""
    base: Ys | None = None
    """Where each bar starts, to stack it on others."""
    slot: tuple[int, int] = (0, 1)
    """Which of how many bars side by side."""


@dataclass(frozen=True)
class Points:
    x: Sequence[X]
    y: Ys
    label: str = ""
    tone: Tone = "main"
    hollow: bool = False
    lower: Ys | None = None
    upper: Ys | None = None
    names: Sequence[str] = ()
    """What each point is, for the pointer's tip."""


@dataclass(frozen=True)
class Rule:
    """A line right across the chart, at an x or at a y."""

    label: str = ""
    x: X | None = None
    y: float | None = None
    tone: Tone = "past"


@dataclass(frozen=True)
class Span:
    """A range right across the chart, such as a goal."""

    lower: float
    upper: float
    label: str = ""
    tone: Tone = "goal"
    along: Literal["x", "y"] = "y"


Series = Line | Band | Bars | Points
Mark = Series | Rule | Span
