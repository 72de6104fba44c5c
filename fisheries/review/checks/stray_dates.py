"""Dates far outside their site's seasons.

Only a day or two that stand alone are doubted. More days together are a change of plan, not a slip.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from estimates.data.calendar import LAST_DAY, Calendar
from fisheries.kinds import KINDS
from fisheries.kinds.definition import Repeats
from fisheries.review.doubts import Doubt, observes, written
from fisheries.review.ledger import Ledger

MOST_STRAY_DAYS = 2
APART = 21  # days from the site's nearest other record
SEASON_BEGUN, FULL_SEASON = 5, 10  # days with records
TIMES_LONGEST_BREAK = 3
OUT_OF_SEASON, ENOUGH_SEASONS = 30, 3  # days from any date of so many other seasons
YEARS_APART, YEARS_APART_IF_SPARSE = 3, 20
NEAR = 7  # days between a swapped date and the records that it would join


class Stray(NamedTuple):
    cause: str
    swapped: date | None
    """With day and month exchanged, if that fits the site's seasons."""


def far_from_seasons(ledger: Ledger, kind: str) -> Iterator[Doubt]:
    days = ledger.observed_days(kind)
    # Fish are sampled and recovered whenever they turn up, so a lone day of them is no surprise.
    repeats = KINDS[kind].repeats
    strays = {
        (site, day): stray
        for site, dates in days.items()
        for day, stray in stray_dates(dates, ledger.calendar, repeats is not Repeats.FISH).items()
    }
    if not strays:
        return
    table = ledger.narrowed({ledger.calendar.season_near(day) for _, day in strays}).table(kind)
    for index, site, day in table.each("site", "date"):
        if (stray := strays.get((site, day))) and observes(table.kind, table.entry(index).values):
            cause = f"{written(day)} at {ledger.site_names[site]} {stray.cause}."
            suggestion = ""
            if swapped := stray.swapped:
                cause += f" With day and month swapped it would be {written(swapped)}."
                taken = repeats is Repeats.NEVER and swapped in days[site]
                suggestion = "" if taken else swapped.isoformat()
            yield Doubt(table.entry(index), "date", cause, suggestion=suggestion)


def stray_dates(dates: Collection[date], calendar: Calendar, regular: bool) -> dict[date, Stray]:
    """Of one site's dates. `regular` says that such records are usually kept without a break."""
    site, strays = SiteDates(dates, calendar), {}
    for day in sorted(site.lone):
        swapped = site.swapped(day)
        cause = site.wrong_year(day) or site.wrong_time_of_year(day)
        if cause := cause or (site.far_from_its_season(day) if regular or swapped else ""):
            strays[day] = Stray(cause, swapped)
    return strays


class SiteDates:
    """One site's dates. Each test gives its cause, or "" if the date passes."""

    def __init__(self, dates: Collection[date], calendar: Calendar) -> None:
        self.dates, self.calendar = sorted(dates), calendar
        groups: list[list[date]] = []
        for day in self.dates:
            if not groups or (day - groups[-1][-1]).days >= APART:
                groups.append([])
            groups[-1].append(day)
        self.lone = {day for group in groups if len(group) <= MOST_STRAY_DAYS for day in group}

    @cached_property
    def seasons(self) -> dict[int, list[date]]:
        """Without the lone dates, so that two slips do not vouch for each other.

        A site that is visited only now and then has little else, and keeps them.
        """
        sparse = 2 * len(self.lone) > len(self.dates)
        seasons: dict[int, list[date]] = {}
        for day in self.dates:
            if sparse or day not in self.lone:
                seasons.setdefault(self.calendar.season_near(day), []).append(day)
        return seasons

    def wrong_year(self, day: date) -> str:
        """Never the newest season, which may be the first day of work after years without."""
        season = self.calendar.season_near(day)
        years = [year for year in self.seasons if year != season]
        if not years or season > years[-1] or self._rest_of_season(day):
            return ""
        full = median(len(self.seasons[year]) for year in years) >= FULL_SEASON
        apart = min(abs(season - year) for year in years)
        if apart < (YEARS_APART if full else YEARS_APART_IF_SPARSE):
            return ""
        span = f"{years[0]} to {years[-1]}" if len(years) > 1 else years[0]
        return f"stands alone, {apart} years from the site's other records ({span})"

    def wrong_time_of_year(self, day: date) -> str:
        others = self.seasons.keys() - {self.calendar.season_near(day)}
        known = sum(len(self.seasons[year]) for year in others)
        if len(others) < ENOUGH_SEASONS and known < FULL_SEASON:
            return ""
        apart = self._days_from_other_seasons(day)
        if apart < OUT_OF_SEASON:
            return ""
        return f"is {apart} days outside the dates of the site's other seasons"

    def far_from_its_season(self, day: date) -> str:
        """Two days running are a spell of work between floods, where a slip would make one."""
        rest = self._rest_of_season(day)
        if len(rest) < SEASON_BEGUN or self.lone & {day - timedelta(1), day + timedelta(1)}:
            return ""
        apart = min(abs(day - other).days for other in rest)
        longest_break = max((later - earlier).days for earlier, later in pairwise(rest))
        if apart < TIMES_LONGEST_BREAK * longest_break:
            return ""
        return f"stands alone, {apart} days from the rest of its season"

    def swapped(self, day: date) -> date | None:
        if day.day > 12 or day.day == day.month:
            return None
        swapped = date(day.year, day.day, day.month)
        if rest := self._rest_of_season(day, self.calendar.season_near(swapped)):
            fits = min(abs(swapped - other).days for other in rest) <= NEAR
        else:
            fits = self._days_from_other_seasons(swapped) <= NEAR
        return swapped if fits else None

    def _rest_of_season(self, day: date, season: int | None = None) -> list[date]:
        own = self.seasons.get(season or self.calendar.season_near(day), [])
        return [other for other in own if abs(other - day) >= timedelta(APART)]

    def _days_from_other_seasons(self, day: date) -> int:
        """By time of year, which runs on across New Year."""
        own, number = self.calendar.season_near(day), self.calendar.day_of(day)
        nearest = year_length = LAST_DAY + 1
        for season, numbers in self._day_numbers.items():
            if season != own:
                place = bisect_left(numbers, number)
                for other in (numbers[place - 1], numbers[place % len(numbers)]):
                    apart = abs(other - number)
                    nearest = min(nearest, apart, year_length - apart)
        return nearest

    @cached_property
    def _day_numbers(self) -> dict[int, list[int]]:
        return {year: list(map(self.calendar.day_of, days)) for year, days in self.seasons.items()}
