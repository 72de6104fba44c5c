"""Celery's entry points. Each does what is due, so a lost or repeated message is harmless."""

import logging
from datetime import timedelta

from celery import shared_task
from django.db import InterfaceError, OperationalError
from django.utils import timezone

from fisheries.models import Stock
from publishing import drafts
from publishing.mail import managers, outbox, subscribers
from publishing.seasons import site_seasons

log = logging.getLogger(__name__)
DORMANT_AFTER = timedelta(days=550)  # by then a whole season has gone by unobserved


@shared_task
def tick() -> None:
    """Draft the weeks that have ended, notice silent sites and send what is waiting."""
    for stock in Stock.objects.filter(newest_date__gte=timezone.now().date() - DORMANT_AFTER):
        try:
            _look_after(stock)
        except (OperationalError, InterfaceError):
            raise
        except Exception:  # one stock's fault must not cost the others their bulletins
            log.exception("Drafting failed for %s", stock.slug)
    subscribers.forget_unconfirmed()
    outbox.send_due()


@shared_task
def send_letters() -> None:
    outbox.send_due()


def _look_after(stock: Stock) -> None:
    today = stock.today()
    seasons = site_seasons(stock, today - drafts.CATCH_UP, today)
    drafts.draft_ended_weeks(stock, seasons, today)
    managers.tell_of_silences(stock, seasons, today)
