"""Which season a date belongs to, and which day of that season it is."""

from calendar import isleap
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

from estimates.core.day_numbers import DAYS, LEAP_DAY, date_of, day_of

FIRST_YEAR, LAST_YEAR = 1800, 2200
LEAP_YEAR = 2000
LAST_DAY = DAYS - 1


@dataclass(frozen=True)
class Calendar:
    """A stock's season window, from `first` to `last` as MM-DD. It may span New Year.

    Days count from 0 at `first`, and a date has the same number in every season.
    """

    first: str = "01-01"
    last: str = "12-31"
    named_for: Literal["start", "end"] = "end"

    def __str__(self) -> str:
        """As in "1 November to 31 May"."""
        days = map(_in_leap_year, (self.first, self.last))
        return " to ".join(f"{day.day} {day:%B}" for day in days)

    def holds(self, when: date) -> bool:
        """Whether the date is inside the window."""
        return self.day_of(when) <= self.last_day

    def season_of(self, when: date) -> int:
        """The season that had most recently opened by that date."""
        return when.year - (day_of(when) < self._offset) + self._years_to_name

    def season_near(self, when: date) -> int:
        """The season that a date speaks of, though it may lie between two.

        There it is that of the date's own year or, for a window across New Year, the nearer.
        """
        if not self.spans_new_year:
            return when.year
        day = self.day_of(when)
        return self.season_of(when) + (day - self.last_day > DAYS - day)

    def seasons_around(self, when: date) -> tuple[int, ...]:
        """The season that holds the date, or else the two that it lies between."""
        opened = self.season_of(when)
        return (opened,) if self.holds(when) else (opened, opened + 1)

    def day_of(self, when: date) -> int:
        return (day_of(when) - self._offset) % DAYS

    def days_of(self, dates: Iterable[date]) -> list[int]:
        """`day_of` for many dates at once."""
        numbers, offset = list(map(day_of, dates)), self._offset
        return [(number - offset) % DAYS for number in numbers] if offset else numbers

    def date_of(self, season: int, day: int) -> date:
        """The inverse of `day_of`. Where there is no 29 February it gives the 28th."""
        years, day_of_year = divmod(self._offset + day, DAYS)
        return date_of(season - self._years_to_name + years, day_of_year)

    def day_in(self, season: int, when: date) -> int:
        """As `day_of`, but -1 before that season and `LAST_DAY` after it."""
        own = self.season_of(when)
        return self.day_of(when) if own == season else -1 if own < season else LAST_DAY

    def first_date(self, season: int) -> date:
        return self.date_of(season, 1 if self.skipped_day(season) == 0 else 0)

    def last_date(self, season: int) -> date:
        return self.date_of(season, self.last_day)

    def is_last(self, season: int, day: int) -> bool:
        """Whether the window closes on that day."""
        return self.date_of(season, day) == self.last_date(season)

    def skipped_day(self, season: int) -> int | None:
        """The number of 29 February, in a season that lacks it."""
        day = (LEAP_DAY - self._offset) % DAYS
        return None if isleap(self.date_of(season, day).year) else day

    def real_days(self, season: int, first: int, last: int) -> list[int]:
        """The days from `first` to `last` that are dates of that season."""
        skipped = self.skipped_day(season)
        return [day for day in range(first, last + 1) if day != skipped]

    def month_day(self, day: int) -> str:
        """As in "06-17"."""
        return f"{date_of(LEAP_YEAR, (self._offset + day) % DAYS):%m-%d}"

    @cached_property
    def last_day(self) -> int:
        return self.day_of(_in_leap_year(self.last))

    @cached_property
    def spans_new_year(self) -> bool:
        return self._offset + self.last_day >= DAYS

    @cached_property
    def _offset(self) -> int:
        return day_of(_in_leap_year(self.first))

    @cached_property
    def _years_to_name(self) -> int:
        """From the year in which a season opens to the year that it is named for."""
        return int(self.named_for == "end" and self.spans_new_year)


def _in_leap_year(month_day: str) -> date:
    return date.fromisoformat(f"{LEAP_YEAR}-{month_day}")


CALENDAR_YEAR = Calendar()
