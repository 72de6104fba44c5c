"""The SVG for each mark.

Shapes go into a box that stretches to the page's width. Dots and words are placed by percentage
outside it, so that they keep their size on a phone. Colours are attributes, for print; on a page
the stylesheet overrides them through each mark's tone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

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

    def at(self, x: X, y: float) -> str:
        return f"{self.across(x)},{self.down(y)}"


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
            return "".join(_line(run, canvas, mark.step) for run in _runs(mark.x, mark.y))
        case Band():
            return "".join(_outline(run, canvas) for run in _runs(mark.x, mark.lower, mark.upper))
        case Bars():
            return _bars(mark, canvas)
        case Points() if mark.lower is not None and mark.upper is not None:
            whiskers = (each for run in _runs(mark.x, mark.lower, mark.upper) for each in run)
            return "".join(f"M{canvas.at(x, low)}V{canvas.down(up)}" for x, (low, up) in whiskers)
        case Rule() if mark.y is not None:
            return f"M0,{canvas.down(mark.y)}H{canvas.width}"
        case Rule() if mark.x is not None:
            return f"M{canvas.across(mark.x)},0V{canvas.height}"
        case Span(along="y"):
            return f"M0,{canvas.down(mark.lower)}H{canvas.width}V{canvas.down(mark.upper)}H0Z"
        case Span():
            return f"M{canvas.across(mark.lower)},0V{canvas.height}H{canvas.across(mark.upper)}V0Z"
    return ""


Run = list[tuple[X, list[float]]]


def _runs(xs: Sequence[X], *columns: Sequence[float | None]) -> Iterator[Run]:
    """The stretches between gaps."""
    known = (
        (x, [y for y in ys if y is not None])
        for x, ys in zip(xs, zip(*columns, strict=True), strict=True)
    )
    for whole, run in groupby(known, key=lambda point: len(point[1]) == len(columns)):
        if whole:
            yield list(run)


def _line(run: Run, canvas: Canvas, step: bool) -> str:
    (first, (start,)), *rest = run
    moves = (
        f"H{canvas.across(x)}V{canvas.down(y)}" if step else f"L{canvas.at(x, y)}"
        for x, (y,) in rest
    )
    return f"M{canvas.at(first, start)}{''.join(moves)}"


def _outline(run: Run, canvas: Canvas) -> str:
    lower = [canvas.at(x, ys[0]) for x, ys in run]
    upper = [canvas.at(x, ys[1]) for x, ys in reversed(run)]
    return f"M{' '.join(lower + upper)}Z"


def _bars(bars: Bars, canvas: Canvas) -> str:
    place, among = bars.slot
    width = BAR_FILL * canvas.x.spacing / among
    left = (place - among / 2) * width
    bases = [0.0] * len(bars.x) if bars.base is None else bars.base
    return "".join(
        f"M{canvas.across(x, left)},{canvas.down(base)}V{canvas.down(base + y)}"
        f"H{canvas.across(x, left + width)}V{canvas.down(base)}Z"
        for run in _runs(bars.x, bars.y, bases)
        for x, (y, base) in run
        if y or bars.hollow
    )


def _short(number: float) -> str:
    return f"{number:.1f}".removesuffix(".0")
