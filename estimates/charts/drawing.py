"""The SVG for each mark.

Shapes go into a box that stretches to the page's width. Dots and words are placed by percentage
outside it, so that they keep their size on a phone. Colours are attributes, for print; on a page
the stylesheet overrides them through each mark's tone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import isnan

from estimates.charts.marks import Band, Bars, Line, Mark, Points, Rule, Span, X
from estimates.charts.scales import Scale

PRINT_COLOURS = {
    "main": "#0b6478",
    "accent": "#cf4f2c",
    "past": "#73818a",
    "goal": "#2f8a4c",
    "second": "#7451b0",
    "third": "#a8740a",
}
BAR_FILL = 0.8


@dataclass(frozen=True)
class Canvas:
    x: Scale
    y: Scale
    width: int
    height: int
    _across: dict[tuple[X, float], str] = field(default_factory=dict)  # marks share their xs

    def across(self, value: X, shift: float = 0) -> str:
        if (place := self._across.get((value, shift))) is None:
            place = self._across[value, shift] = _short(self.width * self.x.share(value, shift))
        return place

    def down(self, value: float) -> str:
        return _short(self.height * (1 - self.y.share(value)))

    def all_down(self, values: Sequence[float | None]) -> list[str | None]:
        """As `down` for each, several times quicker."""
        places = self.height * (1 - self.y.shares(values))
        return [None if isnan(at) else _short(at) for at in places.tolist()]


def shape(mark: Mark, canvas: Canvas) -> str:
    """The part of a mark that stretches."""
    if path := _path(mark, canvas):
        return f'<path d="{path}" {paint(mark)}/>'
    return ""


def dots(mark: Mark, canvas: Canvas) -> str:
    if not isinstance(mark, Points):
        return ""
    circles = "".join(
        f'<circle cx="{100 * canvas.x.share(x):.2f}%" cy="{canvas.down(y)}" r="3.5"/>'
        for x, y in zip(mark.x, mark.y, strict=True)
        if y is not None
    )
    return f"<g {paint(mark)}>{circles}</g>"


def swatch(mark: Mark) -> str:
    """The mark in small, for the key: 18 wide and 12 high."""
    if isinstance(mark, Points):
        return f'<circle cx="9" cy="6" r="3.5" {paint(mark)}/>'
    path = "M0,6H18" if isinstance(mark, Line | Rule) else "M1,1H17V11H1Z"
    return f'<path d="{path}" {paint(mark)}/>'


def paint(mark: Mark) -> str:
    colour = PRINT_COLOURS[mark.tone]
    stroke = f'stroke="{colour}" stroke-linejoin="round"'
    if isinstance(mark, Line | Rule):
        width = 1.25 if isinstance(mark, Rule) or mark.thin else 2.25
        dashes = ' stroke-dasharray="5 4"' if isinstance(mark, Rule) or mark.dashed else ""
        return f'class="{mark.tone} ink" fill="none" {stroke} stroke-width="{width}"{dashes}'
    if isinstance(mark, Span):
        edge = f'{stroke} stroke-dasharray="2 3"'
        return f'class="{mark.tone} ink wash" fill="{colour}" fill-opacity="0.07" {edge}'
    if isinstance(mark, Band):
        opacity = 0.14 if mark.faint else 0.24
        return f'class="{mark.tone} wash" fill="{colour}" fill-opacity="{opacity}"'
    if mark.hollow:
        return f'class="{mark.tone} ink hollow" fill="#fff" {stroke} stroke-width="1.25"'
    if isinstance(mark, Points):
        return f'class="{mark.tone} ink wash" fill="{colour}" {stroke} stroke-width="1.25"'
    return f'class="{mark.tone} wash" fill="{colour}"'


def _path(mark: Mark, canvas: Canvas) -> str:
    match mark:
        case Line():
            return "".join(_line(run, mark.step) for run in _runs(canvas, mark.x, mark.y))
        case Band():
            return "".join(map(_outline, _runs(canvas, mark.x, mark.lower, mark.upper)))
        case Bars():
            return _bars(mark, canvas)
        case Points() if mark.lower is not None and mark.upper is not None:
            runs = _runs(canvas, mark.x, mark.lower, mark.upper)
            return "".join(f"M{x},{low}V{up}" for run in runs for x, low, up in run)
        case Rule() if mark.y is not None:
            return f"M0,{canvas.down(mark.y)}H{canvas.width}"
        case Rule() if mark.x is not None:
            return f"M{canvas.across(mark.x)},0V{canvas.height}"
        case Span(along="y"):
            return f"M0,{canvas.down(mark.lower)}H{canvas.width}V{canvas.down(mark.upper)}H0Z"
        case Span():
            return f"M{canvas.across(mark.lower)},0V{canvas.height}H{canvas.across(mark.upper)}V0Z"
    return ""


Run = list[tuple[str | None, ...]]


def _runs(canvas: Canvas, xs: Sequence[X], *columns: Sequence[float | None]) -> Iterator[Run]:
    """The stretches between gaps, each point as its place across and then its places down."""
    points = zip(map(canvas.across, xs), *map(canvas.all_down, columns), strict=True)
    return (list(run) for whole, run in groupby(points, key=all) if whole)


def _line(run: Run, step: bool) -> str:
    (first, start), *rest = run
    moves = [f"H{x}V{y}" if step else f"L{x},{y}" for x, y in rest]
    return f"M{first},{start}{''.join(moves)}"


def _outline(run: Run) -> str:
    lower = [f"{x},{low}" for x, low, _ in run]
    upper = [f"{x},{up}" for x, _, up in reversed(run)]
    return f"M{' '.join(lower + upper)}Z"


def _bars(bars: Bars, canvas: Canvas) -> str:
    place, among = bars.slot
    width = BAR_FILL * canvas.x.spacing / among
    left = (place - among / 2) * width
    bases = [0.0] * len(bars.x) if bars.base is None else bars.base
    tops = [
        base + y if y is not None and base is not None and (y or bars.hollow) else None
        for y, base in zip(bars.y, bases, strict=True)
    ]
    return "".join(
        f"M{canvas.across(x, left)},{foot}V{top}H{canvas.across(x, left + width)}V{foot}Z"
        for x, foot, top in zip(bars.x, canvas.all_down(bases), canvas.all_down(tops), strict=True)
        if top
    )


def _short(number: float) -> str:
    return f"{number:.1f}".removesuffix(".0")
