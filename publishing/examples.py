"""Bulletins for a simulated river, so that a new installation has some to show."""

from contextlib import suppress
from datetime import timedelta

from estimates.core.errors import CannotEstimateError
from fisheries.models import Stock
from publishing.figures import PROJECTION
from publishing.issuing import publish
from publishing.models import Catches
from publishing.proposal import Choices
from publishing.unreviewed import propose

COMMENT = (
    "An example, made when this simulated river was loaded, from the records dated up to the end "
    "of the week. No one reviewed it."
)
WEEKS = 2


def issue_examples(stock: Stock) -> None:
    """For the weeks before the last one that has ended, which is left for a visitor to publish."""
    if not stock.simulated or stock.newest_date is None or stock.publications.exists():
        return
    last_ended = stock.week_of(stock.newest_date + timedelta(1)).start - timedelta(1)
    season = stock.calendar.season_of(stock.newest_date)
    choices = Choices(comment=COMMENT, catches=Catches.BY_PARTY)
    for weeks_back in range(WEEKS, 0, -1):
        day = last_ended - timedelta(weeks=weeks_back)
        if stock.calendar.seasons_around(day) == (season,):
            with suppress(CannotEstimateError):
                publish(propose(stock, PROJECTION, season, day, choices), None)
    if last_ended < stock.today():
        stock.bulletin_drafts.get_or_create(as_of=last_ended)


def withdraw_examples(stock: Stock) -> None:
    """Before the river is simulated afresh. Only for one on which no person has published."""
    stock.publications.filter(user=None).delete()
    stock.bulletin_drafts.all().delete()
