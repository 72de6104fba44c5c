"""What an analysis is asked for: a season, a date and settings, all given as text."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from estimates import wording
from estimates.analysis import Analysis
from estimates.data.calendar import CALENDAR_YEAR, FIRST_YEAR, LAST_YEAR, Calendar
from estimates.options import Settings, SettingsError, parse, setting


@dataclass(frozen=True)
class Moment(Settings):
    year: int | None = setting(None, "Season")
    as_of: date | None = setting(None, "As of")


@dataclass(frozen=True)
class Question:
    year: int | None
    as_of: date | None
    settings: Settings

    @classmethod
    def parse(
        cls,
        analysis: Analysis[Any],
        query: Mapping[str, str],
        calendar: Calendar,
        *,
        online: bool = True,
    ) -> "Question":
        """Raises `SettingsError`. Every key but `year` and `as_of` must be a setting."""
        if not query:  # nearly every request
            return cls(None, None, analysis.settings())
        given = dict(query.items())
        moment = parse(Moment, {name: given.pop(name, "") for name in ("year", "as_of")})
        check_moment(moment.year, moment.as_of, calendar)
        return cls(moment.year, moment.as_of, parse(analysis.settings, given, online=online))


def check_moment(year: int | None, as_of: date | None, calendar: Calendar) -> None:
    for given in (year, as_of.year if as_of else None):
        if given is not None and not FIRST_YEAR <= given <= LAST_YEAR:
            raise SettingsError(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")
    if year and as_of and year not in calendar.seasons_around(as_of):
        window = f", {dates}" if (dates := window_in_words(calendar, year)) else ""
        raise SettingsError(f"The as-of date {as_of} is not in the {year} season{window}.")


def window_in_words(calendar: Calendar, season: int) -> str:
    """As in "1 November 2009 to 31 May 2010". Empty for a calendar year."""
    if calendar == CALENDAR_YEAR:
        return ""
    ends = calendar.first_date(season), calendar.last_date(season)
    return " to ".join(wording.day(end, year=calendar.spans_new_year) for end in ends)
