"""Reading stored Results. Nothing is computed here: what is missing or out of date is queued."""

from datetime import date
from typing import Any

from django.db.models import F
from django.db.models.functions import Greatest
from django.utils import timezone

from estimates.analysis import Analysis
from estimates.models import WAITING, Estimate, Revision
from estimates.options import Settings
from estimates.revisions import wake_worker
from fisheries.models import Stock

MOST_WAITING = 30  # questions per stock, so that no one visitor can fill the queue
SOMEONE_WAITS = 5  # after the headline projection, before the standing estimates


class BusyError(Exception):
    """Too many of the stock's questions are already waiting."""


def fetch(
    stock: Stock,
    analysis: Analysis[Any],
    year: int | None = None,
    as_of: date | None = None,
    settings: Settings | None = None,
) -> Estimate:
    """The stored answer to a question, queued if it is missing or stale.

    Without a year, an analysis of one season answers for the newest.
    """
    question = question_fields(stock, analysis, year, as_of, settings)
    try:
        estimate = Estimate.objects.get(**question)
    except Estimate.DoesNotExist:
        if stock.estimates.filter(WAITING, standing=False).count() >= MOST_WAITING:
            message = "Many estimates are waiting for this stock; try again in a minute."
            raise BusyError(message) from None
        estimate, _ = Estimate.objects.get_or_create(**question)
    revision = Revision.objects.get(stock=stock)
    latest, today = revision.latest_of(analysis.kinds), stock.today()
    estimate.stale, estimate.stock_revision = estimate.is_stale(latest, today), revision.number
    if estimate.needs_queueing(latest, today):
        enqueue(estimate, latest, min(analysis.order, SOMEONE_WAITS))
        wake_worker()
    return estimate


def question_fields(
    stock: Stock,
    analysis: Analysis[Any],
    year: int | None = None,
    as_of: date | None = None,
    settings: Settings | None = None,
) -> dict[str, Any]:
    """The fields that name an `Estimate`."""
    settings = settings or analysis.settings()
    if year is None and as_of is not None:
        year = stock.calendar.season_near(as_of)
    if year is None and analysis.is_seasonal(settings):
        year = analysis.newest_season(stock)
    return {
        "stock": stock,
        "analysis": analysis.name,
        "year": year,
        "as_of": as_of,
        "settings": settings.as_text(),
    }


def enqueue(estimate: Estimate, revision: int, priority: int) -> None:
    """Have it computed from that revision or a later one, even if that was attempted before."""
    estimate.wanted, estimate.attempted = max(estimate.wanted, revision), 0
    Estimate.objects.filter(pk=estimate.pk).update(
        wanted=Greatest(F("wanted"), revision),
        attempted=0,
        priority=priority,
        queued_at=timezone.now(),
    )


def retry(estimate: Estimate) -> None:
    """Queue a failed estimate again."""
    Estimate.objects.filter(pk=estimate.pk).update(attempted=0, starts=0, queued_at=timezone.now())
    wake_worker()
