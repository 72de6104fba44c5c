"""The seasons that a stock's drafts and warnings are about."""

from datetime import date, timedelta

from estimates.data import reporting
from estimates.data.reporting import SiteSeason
from estimates.html_cache import get_or_draw
from estimates.loading import stored_inputs
from estimates.models import Revision
from fisheries.models import Stock

KINDS = ("runs", "catch_effort", "weir_counts", "stock_shares")
# For the last week's draft, which falls due when the window has closed.
GRACE = timedelta(weeks=1)


def site_seasons(stock: Stock, since: date, today: date) -> list[SiteSeason]:
    """Of the seasons from one date to the other. None while the stock's window stays closed."""
    calendar = stock.calendar
    years = range(calendar.season_near(since), calendar.season_of(today) + 1)
    if today > calendar.last_date(calendar.season_of(today)) + GRACE:
        return []

    def read() -> list[SiteSeason]:
        inputs = stored_inputs(stock, KINDS)
        return [season for year in years for season in reporting.site_seasons(inputs, year)]

    # It takes every past season's days, and is asked for every few minutes.
    basis = Revision.objects.get(stock=stock).number, years, today
    return get_or_draw(f"site seasons {stock.pk}", basis, read)
