"""Statistical weeks. In every convention week 1 holds 1 January and no week crosses New Year.

A season's first and last weeks are cut at its window, and no number comes twice in it.
"""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from estimates.data.calendar import CALENDAR_YEAR, Calendar

CONVENTIONS = {
    "adfg": "ADF&G: Sunday to Saturday, numbered",
    "dfo": "DFO: Sunday to Saturday, as month/week",
    "monday": "Monday to Sunday, numbered",
}
# DFO gives each month a fixed number of weeks; December takes whatever is left.
DFO_WEEKS_IN_MONTH = (5, 4, 4, 5, 4, 4, 5, 4, 4, 5, 4)
DAY = timedelta(1)


@dataclass(frozen=True, order=True)
class Week:
    year: int
    number: int
    label: str
    start: date
    end: date


def week_key(label: str) -> str | int:
    """A week's label as a row's `by` gives it."""
    return int(label) if label.isdigit() else label


def week_of(day: date, convention: str, calendar: Calendar = CALENDAR_YEAR) -> Week:
    week, season = _whole_week(day, convention), calendar.season_of(day)
    first, last = calendar.first_date(season), calendar.last_date(season)
    if day > last:
        first, last = last + DAY, calendar.first_date(season + 1) - DAY
    elif calendar.spans_new_year:
        # A season of a whole year comes round to its first week's number. Those days join the last.
        again = numbered_week(last.year, _whole_week(first, convention).number, convention).start
        if again <= last and day >= (closing := _whole_week(again - DAY, convention)).start:
            week = replace(closing, end=last)
    return replace(week, start=max(week.start, first), end=min(week.end, last))


def numbered_week(year: int, number: int, convention: str) -> Week:
    start = _start_of_week_one(year, convention) + timedelta(weeks=number - 1)
    return Week(
        year=year,
        number=number,
        label=_dfo_label(number) if convention == "dfo" else str(number),
        start=max(start, date(year, 1, 1)),
        end=min(start + timedelta(days=6), date(year, 12, 31)),
    )


def weeks_between(
    first: date, last: date, convention: str, calendar: Calendar = CALENDAR_YEAR
) -> list[Week]:
    """Every week that holds a day from `first` to `last`."""
    weeks = []
    while first <= last:
        weeks.append(week_of(first, convention, calendar))
        first = weeks[-1].end + DAY
    return weeks


def season_week(season: int, number: int, convention: str, calendar: Calendar) -> Week:
    """That season's week of that number, which may be on either side of New Year."""
    year = calendar.first_date(season).year
    week = numbered_week(year, number, convention)
    if calendar.season_near(week.end) == season:
        return week
    return numbered_week(year + 1, number, convention)


def week_numbers(
    season: int, first: int, last: int, convention: str, calendar: Calendar
) -> list[int]:
    """From one number to another, as 52, 53, 1 and 2 in a season across New Year."""
    start, stop = (season_week(season, number, convention, calendar) for number in (first, last))
    if start.year >= stop.year:
        return list(range(first, last + 1))
    years_last = _whole_week(date(start.year, 12, 31), convention).number
    return [*range(first, max(first, years_last) + 1), *range(1, last + 1)]


def _whole_week(day: date, convention: str) -> Week:
    number = (day - _start_of_week_one(day.year, convention)).days // 7 + 1
    return numbered_week(day.year, number, convention)


def _start_of_week_one(year: int, convention: str) -> date:
    new_year = date(year, 1, 1)
    days_into_week = new_year.weekday() if convention == "monday" else new_year.isoweekday() % 7
    return new_year - timedelta(days=days_into_week)


def _dfo_label(number: int) -> str:
    for month, weeks in enumerate(DFO_WEEKS_IN_MONTH, start=1):
        if number <= weeks:
            return f"{month:02}/{number}"
        number -= weeks
    return f"12/{number}"
