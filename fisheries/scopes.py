"""Which of an area's records a stock sees: its species, at its sites, inside its season window.

A season's figure has no date, and a wire tag may be found far away at any time of year. No window
can place those, so they carry the stock that they are of.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Protocol

from django.db.models import F, Q
from django.db.models.functions import ExtractDay, ExtractMonth
from django.db.models.lookups import GreaterThanOrEqual, LessThanOrEqual

from estimates.data.calendar import LAST_DAY, Calendar
from estimates.data.tables import YEARLY_KINDS, season_of_record
from fisheries.models.areas import Area, Site
from fisheries.models.stocks import Scope, Stock, prefetch_sites


class KindLike(Protocol):
    @property
    def of_area(self) -> bool: ...
    @property
    def of_fish(self) -> bool: ...
    @property
    def in_window(self) -> bool: ...
    @property
    def name(self) -> str: ...


@dataclass(frozen=True)
class View:
    """`visible`, for records that are in hand."""

    stock: Stock
    sites: Collection[str]
    calendar: Calendar

    @classmethod
    def of(cls, stock: Stock, sites: Iterable[Site]) -> "View":
        return cls(stock, {site.slug for site in sites}, stock.calendar)

    def sees(self, kind: KindLike, values: Mapping[str, Any], owner: int | None = None) -> bool:
        """`values` has the site, date and species. `owner` is the stock that it carries."""
        if values["site"] not in self.sites or owner not in (None, self.stock.pk):
            return False
        if kind.of_fish and values["species"] != self.stock.species_key:
            return False
        return needs_owner(kind, values["date"]) or self.in_season(values["date"])

    def in_season(self, day: date | None) -> bool:
        return day is None or self.calendar.holds(day)


def views_in(area_id: int) -> list[View]:
    stocks = list(Stock.objects.filter(area=area_id).order_by("pk"))
    prefetch_sites(stocks)
    return [View.of(stock, stock.site_list()) for stock in stocks]


def needs_owner(kind: KindLike, day: date | None) -> bool:
    return kind.of_area and kind.of_fish and (day is None or not kind.in_window)


def visible(kind: KindLike, scope: Scope) -> Q:
    """Picks the records that the stock sees, or all that the area holds."""
    if isinstance(scope, Stock) and kind.of_area and kind.in_window:
        return writable(kind, scope) & _in_window(scope.calendar)
    return writable(kind, scope)


def writable(kind: KindLike, scope: Scope) -> Q:
    """Picks what rows sent to it are matched against: as `visible`, but of any date."""
    if isinstance(scope, Area):
        return Q(area=scope) if kind.of_area else Q(stock__area=scope)
    if not kind.of_area:
        return Q(stock=scope)
    sites = Site.objects.filter(Q(uses__stock=scope.pk) | Q(part_of__uses__stock=scope.pk))
    species = scope.species_key if kind.of_fish else ""
    ours = Q(stock=None) | Q(stock=scope)
    return Q(ours, area=scope.area_id, species=species, site__in=sites)


def in_seasons(scope: Scope, seasons: Iterable[int], kind: KindLike | None = None) -> Q:
    """Picks the records of those seasons. A dated record's `year` is only that of its date."""
    calendar, years = scope.calendar, list(seasons)
    if not calendar.spans_new_year or (kind and kind.name in YEARLY_KINDS):
        return Q(year__in=years)
    wanted = Q(date=None, year__in=years)
    for year in years:
        first, following = (_first_near(calendar, each) for each in (year, year + 1))
        wanted |= Q(year__range=(first.year, following.year), date__gte=first, date__lt=following)
    return wanted


def season_of(scope: Scope, kind: KindLike, values: Mapping[str, Any]) -> int:
    """The `year` that people are shown."""
    season = values["date"] and season_of_record(kind.name, scope.calendar, values["date"])
    return int(season or values["year"])


def _first_near(calendar: Calendar, season: int) -> date:
    """The first date that speaks of the season, as a wire tag found before its window may."""
    day = calendar.date_of(season, 0)
    while calendar.season_near(day - timedelta(1)) == season:
        day -= timedelta(1)
    return day


def _in_window(calendar: Calendar) -> Q:
    if calendar.last_day == LAST_DAY:
        return Q()
    first, last = (int(day.replace("-", "")) for day in (calendar.first, calendar.last))
    day = ExtractMonth(F("date")) * 100 + ExtractDay(F("date"))
    begun, unended = Q(GreaterThanOrEqual(day, first)), Q(LessThanOrEqual(day, last))
    return Q(date=None) | (begun & unended if first <= last else begun | unended)
