"""Move the demo's runs, and its stocks' season windows, to wherever in the year today falls."""

from dataclasses import replace
from datetime import date, timedelta

from estimates.core.simulation import Calendar
from estimates.core.simulation.area import CHINOOK

USUAL = Calendar()
USUAL_DAYS_BEFORE = 34
COMMON_YEAR = 2001  # the calendar serves every year, so it is worked out in one with no leap day
WINTER_YEAR = ["07-01", "06-30"]


def opening_for(peak: date) -> date:
    """Never 29 February, which most years lack."""
    opens = peak - timedelta(USUAL_DAYS_BEFORE)
    return opens + timedelta(1) if (opens.month, opens.day) == (2, 29) else opens


def calendar_opening_on(day: date) -> Calendar:
    return replace(USUAL, opens=(day.month, day.day))


def window_of(calendar: Calendar, species: str) -> list[str]:
    """A stock's `season`: the days of the run.

    The Chinook's is a whole year, since the manual's examples send it records of any date.
    """
    first = calendar.opening(COMMON_YEAR)
    last = first + timedelta(calendar.days - 1)
    if species != CHINOOK:
        return [f"{first:%m-%d}", f"{last:%m-%d}"]
    return list(WINTER_YEAR) if last.year > first.year else []
