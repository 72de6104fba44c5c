"""The calendar of a demo that was made before there were areas, and is still being added to.

Its season cannot cross New Year. Near it, the side of the run that lacks room is squeezed.
"""

from datetime import date, timedelta

from estimates.core.simulation import Calendar
from runcast.demo.calendar import COMMON_YEAR, USUAL, USUAL_DAYS_BEFORE

USUAL_DAYS_AFTER = USUAL.days - USUAL_DAYS_BEFORE - 1
FEWEST_DAYS_AFTER = 7


def last_day_of_data(today: date) -> date:
    """Yesterday, which leaves today's catch to the visitor; held back in the year's last week."""
    first, last = date(today.year, 1, 1), date(today.year, 12, 31) - timedelta(FEWEST_DAYS_AFTER)
    return min(max(today - timedelta(1), first), last)


def calendar_peaking_on(day: date) -> Calendar:
    peak = date(COMMON_YEAR, day.month, min(day.day, 28) if day.month == 2 else day.day)
    before = min(USUAL_DAYS_BEFORE, (peak - date(COMMON_YEAR, 1, 1)).days)
    after = min(USUAL_DAYS_AFTER, (date(COMMON_YEAR, 12, 31) - peak).days)
    # Neither side may dwarf the other, or the peak would come at the start or the end of the run.
    before, after = min(before, 2 * after), min(after, 3 * before + 12)
    rise = USUAL.rise * max(before, 4) / USUAL_DAYS_BEFORE
    squeeze = after / USUAL_DAYS_AFTER
    fall = USUAL.fall * squeeze**0.8
    opens = peak - timedelta(before)
    return Calendar(
        opens=(opens.month, opens.day),
        days=before + 1 + after,
        peak=max(0, before + (rise - fall) / 2),
        rise=rise,
        fall=fall,
        timing_sd=USUAL.timing_sd * min(squeeze, rise / USUAL.rise) ** 0.6,
        travel_to_weir=USUAL.travel_to_weir * squeeze,
    )
