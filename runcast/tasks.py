"""Housekeeping that the worker does."""

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from fisheries.people import throttling
from runcast.backups.automatic import back_up_nightly


@shared_task
def nightly() -> None:
    """Asked for often; acts once a night."""
    if back_up_nightly(timezone.now()):
        call_command("clearsessions")
        throttling.forget_expired()
