"""Named amounts as level bars, which suits long names and narrow screens."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from estimates.charts.marks import Tone


@dataclass(frozen=True)
class Ranked:
    label: str
    value: float | None
    text: str
    """The value, in words."""
    lower: float | None = None
    upper: float | None = None
    tone: Tone = "main"


@dataclass(frozen=True)
class Ranking:
    template: ClassVar[str] = "blocks/ranking.html"
    items: Sequence[Ranked]
    maximum: float | None = None
    caption: str = ""

    def bars(self) -> list[tuple[Ranked, str, str, str]]:
        """Each item with its value, lower and upper as widths; empty where unknown."""
        reaches = (max(item.value or 0, item.upper or 0) for item in self.items)
        full = self.maximum or max(reaches, default=0) or 1

        def width(value: float | None) -> str:
            return "" if value is None else f"{100 * min(max(value / full, 0), 1):.1f}%"

        return [(i, width(i.value), width(i.lower), width(i.upper)) for i in self.items]
