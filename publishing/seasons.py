"""When each index site, passage site and weir is due to report, judged from the days on record.

A crew keeps counting after the run has thinned out, so this is not when a season is over.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from statistics import median_low

from django.db.models import Max, Min

from estimates.data.calendar import Calendar
from estimates.data.records import Run
from estimates.loading import stored_inputs
from fisheries.kinds import KINDS
from fisheries.models import Site, SiteRole, Stock

DAILY_KINDS = {
    SiteRole.INDEX: "catch_effort",
    SiteRole.WEIR: "weir_counts",
    SiteRole.PASSAGE: "weir_counts",
}
SEASONS_RECALLED = 5

Span = tuple[date, date]


@dataclass(frozen=True)
class SiteSeason:
    site: Site
    year: int
    first: date | None
    last: date | None
    """Of the days on record. A day reported as not observed is one of them."""
    due: date | None
    """The latest that it has lately begun. None unless it ran last year."""
    usual_end: date | None

    @property
    def span(self) -> Span | None:
        """From its first day until it stops or usually does, whichever is later."""
        if self.first is None or self.last is None:
            return None
        return self.first, max(self.last, self.usual_end or self.last)


def site_seasons(stock: Stock, year: int, today: date) -> list[SiteSeason]:
    """None are left once the season is closed."""
    runs = stored_inputs(stock, ["runs"])
    if any(run.is_final for run in runs.records(Run, year)):
        return []
    sites = [site for site in stock.site_list() if set(site.roles) & set(DAILY_KINDS)]
    spans: dict[int, dict[int, Span]] = defaultdict(dict)
    for role, kind in DAILY_KINDS.items():
        days = KINDS[kind].records(stock).filter(site__in=[s for s in sites if role in s.roles])
        days = days.filter(year__range=(year - SEASONS_RECALLED, year), date__lte=today)
        ends = days.order_by().values_list("site", "year").annotate(Min("date"), Max("date"))
        for site, season, first, last in ends:
            known = spans[site].get(season, (first, last))
            spans[site][season] = min(first, known[0]), max(last, known[1])
    return [_season(runs.calendar, site, year, spans[site.pk]) for site in sites if spans[site.pk]]


def _season(calendar: Calendar, site: Site, year: int, spans: dict[int, Span]) -> SiteSeason:
    first, last = spans.get(year, (None, None))
    past = [
        [calendar.date_of(year, calendar.day_of(day)) for day in span]
        for season, span in spans.items()
        if season < year
    ]
    due = max(start for start, _ in past) if year - 1 in spans else None
    return SiteSeason(
        site, year, first, last, due, median_low(e for _, e in past) if past else None
    )
