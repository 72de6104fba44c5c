"""When each index site, passage site and weir is due to report."""

from dataclasses import dataclass
from datetime import date

from estimates.data.calendar import LAST_DAY
from estimates.data.daily import REGULAR_SEASONS, DailySeries, observations, span
from estimates.data.inputs import Inputs
from estimates.data.records import CatchEffort, SiteRecord, WeirCount
from estimates.data.seasons import is_closed, usual_end
from estimates.data.stock import Role, Site

REPORTS: dict[Role, type[SiteRecord]] = {
    "index": CatchEffort,
    "passage": WeirCount,
    "weir": WeirCount,
}


@dataclass(frozen=True)
class SiteSeason:
    site: Site
    year: int
    first: date | None
    last: date | None
    """Of the days on record. A day reported as not observed is one of them."""
    due: date | None
    """The latest that it has lately begun. None unless it is expected this season."""
    usual_end: date | None

    @property
    def span(self) -> tuple[date, date] | None:
        """From its first day until it stops or its run usually ends, whichever is later."""
        if self.first is None or self.last is None:
            return None
        return self.first, max(self.last, self.usual_end or self.last)


def site_seasons(inputs: Inputs, year: int) -> list[SiteSeason]:
    """None are left once the season is closed."""
    sites = [] if is_closed(inputs, year) else inputs.sites_with(*REPORTS)
    return [_site_season(inputs, site, year) for site in sites]


def _site_season(inputs: Inputs, site: Site, year: int) -> SiteSeason:
    kinds = {kind for role, kind in REPORTS.items() if role in site.roles}
    dates = [r.date for kind in kinds for r in inputs.records(kind, year, site) if r.date]
    series = [days for days in observations(inputs).signals if days.site == site]
    starts = [day for days in series if days.is_expected(year) for day in _starts(days, year)]
    ends = [day for days in series if (day := usual_end(days, year)) is not None]
    due, end = (
        inputs.calendar.date_of(year, max(each)) if each else None for each in (starts, ends)
    )
    return SiteSeason(site, year, min(dates, default=None), max(dates, default=None), due, end)


def _starts(days: DailySeries, year: int) -> list[int]:
    spans = (span([days], past, LAST_DAY) for past in range(year - REGULAR_SEASONS, year))
    return [first for first, _ in filter(None, spans)]
