"""Drafting the bulletin of each statistical week that has ended in season."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta

from django.db import transaction

from estimates import stored_results
from estimates.analysis import all_analyses
from estimates.data.reporting import SiteSeason
from estimates.data.weeks import Week, weeks_between
from fisheries.models import Stock
from publishing.figures import ADVICE, PROJECTION
from publishing.mail.managers import tell_of_draft
from publishing.models import Draft

CATCH_UP = timedelta(weeks=10)


def draft_ended_weeks(stock: Stock, seasons: Sequence[SiteSeason], today: date) -> None:
    """After downtime every missed week is drafted, and the managers are told of the newest."""
    spans = [season.span for season in seasons if season.span]
    weeks = [
        week
        for week in weeks_between(today - CATCH_UP, today, stock.weeks, stock.calendar)
        if week.end < today and any(a <= week.end and week.start <= b for a, b in spans)
    ]
    drafted = set(stock.bulletin_drafts.values_list("as_of", flat=True))
    for week in (week for week in weeks if week.end not in drafted):
        with transaction.atomic():
            draft, new = stock.bulletin_drafts.get_or_create(as_of=week.end)
            if new and week == weeks[-1] and draft in waiting(stock):
                _compute(stock, week)
                tell_of_draft(draft)


def waiting(stock: Stock) -> list[Draft]:
    """The recent drafts of weeks that have no bulletin, newest first."""
    bulletins = stock.publications.filter(analysis=PROJECTION)
    issued = set(bulletins.values_list("year", "week"))
    recent = stock.bulletin_drafts.filter(as_of__gte=stock.today() - CATCH_UP)
    return [draft for draft in recent if (draft.year, draft.week.number) not in issued]


def _compute(stock: Stock, week: Week) -> None:
    with suppress(stored_results.BusyError):  # the review page will ask again
        for name in (PROJECTION, ADVICE):
            stored_results.fetch(stock, all_analyses()[name], as_of=week.end)
