"""A chart: its marks, axes, key and pointer tips."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from estimates.charts import drawing
from estimates.charts.marks import Axis, Band, Bars, Line, Mark, Points, Rule, Series, Span, X
from estimates.charts.scales import Scale

STRETCHED_WIDTH = 1000
LETTERS_ON_A_PHONE = 34
PRINT_MARGINS = (46, 24, 18, 40)  # left, top, right, bottom
PRINT_LETTER_WIDTH = 5


@dataclass(frozen=True)
class Chart:
    template: ClassVar[str] = "blocks/chart.html"
    title: str
    """What it shows, for someone who cannot see it."""
    marks: Sequence[Mark]
    """Drawn in order, so put bands first."""
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    height: int = 260
    caption: str = ""

    def svg(self) -> SafeString:
        """For a page: as wide as its place."""
        tips = escape(json.dumps(self._tips(), separators=(",", ":"), ensure_ascii=False))
        return mark_safe(
            f'<svg class="plot" width="100%" height="{self.height}" role="img" tabindex="0" '
            f'aria-label="{escape(self.title)}" data-tips="{tips}">'
            f"{self._plot(STRETCHED_WIDTH)}</svg>"
        )

    def key(self) -> list[tuple[SafeString, str]]:
        return [(mark_safe(drawing.swatch(m)), m.label) for m in self.marks[::-1] if m.label]

    def printed(self, width: int) -> str:
        """A whole SVG document of that width, with its labels and key."""
        left, top, right, bottom = PRINT_MARGINS
        inner = width - left - right
        base = top + self.height + bottom - (0 if self.x.label else 14)
        key, at, line = [], left, base
        for swatch, label in self.key():
            room = 34 + PRINT_LETTER_WIDTH * len(label)
            at, line = (at, line) if at + room <= width else (left, line + 16)
            text = f'<text x="23" y="10">{escape(label)}</text>'
            key.append(f'<g transform="translate({at},{line})">{swatch}{text}</g>')
            at += room
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{line + 16}" '
            'font-family="Source Sans Pro, sans-serif" font-size="11" '
            f'fill="#4d5c66"><text y="11">{escape(self.y.label)}</text>'
            f'<svg x="{left}" y="{top}" width="{inner}" height="{self.height}" overflow="visible">'
            f'{self._plot(inner)}</svg><text x="{left + inner / 2}" y="{base - 7}" '
            f'text-anchor="middle">{escape(self.x.label)}</text>{"".join(key)}</svg>'
        )

    @cached_property
    def _scales(self) -> tuple[Scale, Scale]:
        xs = [x for mark in self.marks for x in _xs(mark)]
        ys = [y for mark in self.marks for y in _ys(mark) if y is not None]
        padded = any(isinstance(mark, Bars) for mark in self.marks) or self.x.kind == "year"
        return (
            Scale(self.x, xs, upright=False, bars=padded),
            Scale(self.y, ys, upright=True, bars=False),
        )

    def _plot(self, width: int) -> str:
        x, y = self._scales
        canvas = drawing.Canvas(x, y, width, self.height)
        levels = [(round(self.height * (1 - share), 1), text) for share, text in y.ticks()]
        grid = "".join(f"M0,{level}H{width}" for level, _ in levels)
        ticks = x.ticks()
        crowded = sum(len(text) + 1 for _, text in ticks) > LETTERS_ON_A_PHONE
        optional = ' class="optional"' if crowded else ""
        return "".join(
            [
                f'<svg width="100%" height="{self.height}" viewBox="0 0 {width} {self.height}" ',
                'preserveAspectRatio="none" overflow="visible">',
                f'<path class="grid" d="{grid}" fill="none" stroke="#e1e6e9"/>',
                *(drawing.shape(mark, canvas) for mark in self.marks),
                "</svg>",
                *(drawing.dots(mark, canvas) for mark in self.marks),
                '<g text-anchor="end">',
                *(f'<text x="-8" y="{level + 4:g}">{text}</text>' for level, text in levels),
                '</g><g text-anchor="middle">',
                *(
                    f'<text x="{100 * share:.2f}%" y="{self.height + 18}"{optional * (n % 2)}>'
                    f"{escape(text)}</text>"
                    for n, (share, text) in enumerate(ticks)
                ),
                "</g>",
            ]
        )

    def _tips(self) -> list[list[float | str]]:
        """For each x: its place in percent, its name, then a line for each mark there."""
        x, y = self._scales
        texts: dict[X, list[str]] = defaultdict(list)
        for mark in self.marks[::-1]:
            if isinstance(mark, Series):
                for at, text in _readings(mark, y):
                    texts[at].append(text)
        found: dict[float, list[str]] = {}
        for at, lines in texts.items():
            found.setdefault(round(100 * x.share(at), 1), [x.words(at)]).extend(lines)
        return [[place, *found[place][:9]] for place in sorted(found)]


def _readings(mark: Series, scale: Scale) -> Iterator[tuple[X, str]]:
    texts = [""] * len(mark.x)
    if not isinstance(mark, Band):
        texts = ["" if y is None else scale.words(y) for y in mark.y]
    if isinstance(mark, Band | Points) and mark.lower is not None and mark.upper is not None:
        for n, (lower, upper) in enumerate(zip(mark.lower, mark.upper, strict=True)):
            if lower is not None:
                spread = f"{scale.words(lower)} to {scale.words(upper)}"
                texts[n] = f"{texts[n]} ({spread})" if texts[n] else spread
    names = mark.names if isinstance(mark, Points) and mark.names else [mark.label] * len(texts)
    needs_no_name = isinstance(mark, Line | Bars)
    for at, name, text in zip(mark.x, names, texts, strict=True):
        if text and (name or needs_no_name):
            yield at, f"{name}: {text}" if name else text


def _xs(mark: Mark) -> Sequence[X]:
    if isinstance(mark, Span):
        return [mark.lower, mark.upper] if mark.along == "x" else []
    if isinstance(mark, Rule):
        return [] if mark.x is None else [mark.x]
    return mark.x


def _ys(mark: Mark) -> Sequence[float | None]:
    match mark:
        case Span():
            return [mark.lower, mark.upper] if mark.along == "y" else []
        case Rule():
            return [mark.y]
        case Band():
            return [*mark.lower, *mark.upper]
        case Points() if mark.lower is not None and mark.upper is not None:
            return [*mark.y, *mark.lower, *mark.upper]
        case Bars() if mark.base is not None:
            return [(y or 0) + (base or 0) for y, base in zip(mark.y, mark.base, strict=True)]
    return mark.y
