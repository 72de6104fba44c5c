"""Placing values along an axis, and choosing its ticks."""

import math
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from operator import sub

from estimates import wording
from estimates.charts.marks import Axis, X

MOST_TICKS = 8
MOST_CATEGORY_TICKS = 14


class Scale:
    """Maps values to 0 at the axis's start and 1 at its end."""

    def __init__(self, axis: Axis, values: Sequence[X], *, upright: bool, bars: bool) -> None:
        self.axis = axis
        named = dict.fromkeys(map(str, values)) if axis.kind == "category" else {}
        self._places = {name: place for place, name in enumerate(named)}
        self._numbers = {value: self._read(value) for value in set(values)}
        numbers = sorted(set(self._numbers.values())) or [2.0]  # valid as a date too
        self.spacing = min(map(sub, numbers[1:], numbers), default=1.0)
        """The width that one bar may take."""
        if axis.kind in ("date", "year", "category") and (self.spacing < 7 or axis.kind != "date"):
            self.spacing = 1.0
        low, high = numbers[0], numbers[-1]
        if upright and axis.zero:
            low, high = min(low, 0), max(high, 0)
        if bars or named:
            low, high = low - self.spacing / 2, high + self.spacing / 2
        if low == high:
            low, high = (low, low + 1) if upright else (low - 1, high + 1)
        if upright:
            step = _round_step(high - low, 5)
            low, high = step * math.floor(low / step + 1e-9), step * math.ceil(high / step - 1e-9)
        self.low = low if axis.minimum is None else axis.minimum
        self.high = high if axis.maximum is None or axis.maximum <= self.low else axis.maximum
        self.high = self.high if self.high > self.low else self.low + 1
        self._step = step if upright and axis.maximum is None else None
        self._most = 5 if upright else MOST_TICKS - 1

    def number(self, value: X) -> float:
        number = self._numbers.get(value)
        return self._read(value) if number is None else number

    def share(self, value: X, shift: float = 0) -> float:
        """Held to the axis, so that an outlier cannot draw over the page."""
        share = (self.number(value) + shift - self.low) / (self.high - self.low)
        return 0 if share < 0 else 1 if share > 1 else share

    def ticks(self) -> list[tuple[float, str]]:
        if self.axis.kind == "category":
            every = math.ceil(len(self._places) / MOST_CATEGORY_TICKS) or 1
            return [(self.share(name), name) for name in list(self._places)[::every]]
        if self.axis.kind == "date":
            return [(self.share(day), f"{day.day} {day:%b}") for day in self._dates()]
        step = self._step or _round_step(self.high - self.low, self._most)
        step = math.ceil(step) if self.axis.kind == "year" else step
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [(self.share(n * step), self._tick(n * step)) for n in range(first, last + 1)]

    def words(self, value: X | None) -> str:
        if value is None:
            return wording.UNKNOWN
        if self.axis.kind == "category":
            return str(value)
        return _words(self.axis.kind, self.number(value))

    def _read(self, value: X) -> float:
        if self.axis.kind == "category":
            return self._places[str(value)]
        if type(value) is float:
            return value
        if isinstance(value, str):
            value = date.fromisoformat(value) if self.axis.kind == "date" else float(value)
        return value.toordinal() if isinstance(value, date) else float(value)

    def _tick(self, number: float) -> str:
        if self.axis.kind == "year":
            return f"{number:.0f}"
        largest = max(abs(self.low), abs(self.high))
        if self.axis.kind == "percent":
            text = f"{100 * number:g}%"
        elif number and largest >= 1e6:
            text = f"{number / 1e6:g}M"
        elif number and largest >= 1e4:
            text = f"{number / 1e3:g}k"
        else:
            text = f"{number:,g}"
        return text.replace("-", "−")

    def _dates(self) -> list[date]:
        days = [date.fromordinal(n) for n in range(math.ceil(self.low), math.floor(self.high) + 1)]
        fortnights = [day for day in days if day.day in (1, 15)]
        months = [day for day in days if day.day == 1]
        for choice in (days, days[::2], days[::7], fortnights, months):
            if len(choice) <= MOST_TICKS:
                return choice
        return months[:: math.ceil(len(months) / MOST_TICKS)]


@lru_cache(maxsize=4096)  # days and small counts recur in every chart
def _words(kind: str, number: float) -> str:
    if kind == "number":
        return wording.count(number) if number % 1 == 0 else wording.about(number)
    if kind == "percent":
        return wording.percent(number, 1 if 0 < abs(number) < 0.1 else 0)
    return wording.day(date.fromordinal(round(number))) if kind == "date" else f"{number:.0f}"


def _round_step(span: float, most: int) -> float:
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= most + 1e-9)
