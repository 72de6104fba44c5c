"""Letters wait in PostgreSQL until the mail server has taken them or refused them for good."""

import logging
import smtplib
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr
from typing import Any

from celery import current_app
from django.conf import settings
from django.core import mail
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone
from kombu.exceptions import OperationalError

from fisheries.models import Stock
from fisheries.people.links import absolute
from publishing.models import Letter, Publication, Subscription

log = logging.getLogger(__name__)
TRY_AGAIN_AFTER = timedelta(minutes=4)  # so that the next tick does
GIVE_UP_AFTER = timedelta(days=3)


def write(
    stock: Stock,
    occasion: str,
    email: str,
    subject: str,
    template: str,
    context: Mapping[str, Any],
    *,
    publication: Publication | None = None,
    subscription: Subscription | None = None,
) -> None:
    """An address gets one letter for an occasion, however often this is called."""
    if not settings.RUNCAST_SENDS_EMAIL:
        return
    link = subscription and absolute("subscription", subscription.key)
    body = render_to_string(f"publishing/{template}.txt", {"stock": stock, "link": link, **context})
    heading = f"{stock.name}{' (simulated)' if stock.simulated else ''}: {subject}"
    Letter.objects.get_or_create(
        stock=stock,
        occasion=occasion,
        email=email,
        defaults={
            "subject": " ".join(heading.split()),
            "body": body,
            "publication": publication,
            "subscription": subscription,
            "due_at": timezone.now(),
        },
    )


def hurry() -> None:
    """Wake a worker once the letters are committed. Without one, the next tick sends them."""

    def wake() -> None:
        with suppress(OperationalError):
            current_app.send_task("publishing.tasks.send_letters", ignore_result=True)

    if settings.RUNCAST_SENDS_EMAIL:
        transaction.on_commit(wake)


def send_due() -> None:
    """A letter's row is locked while it is sent, so two workers never send the same one."""
    if not settings.RUNCAST_SENDS_EMAIL:
        return
    due = Letter.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")
    server = mail.get_connection()
    try:
        while True:
            with transaction.atomic():
                letter = due.select_for_update(skip_locked=True).first()
                if letter is None:
                    return
                answering = _attempt(letter, server)
                letter.save(update_fields=["due_at", "sent_at", "failure"])
            if not answering:
                return
    finally:
        with suppress(OSError):
            server.close()


def _attempt(letter: Letter, server: BaseEmailBackend) -> bool:
    """Settles or postpones the letter. False when the fault is the server's, for every letter."""
    letter.due_at, letter.failure = None, _why_not(letter)
    if letter.failure:
        return True
    try:
        server.open()
        server.send_messages([_message(letter)])
    except smtplib.SMTPRecipientsRefused as refusal:
        _fail(letter, *next(iter(refusal.recipients.values())))
    except smtplib.SMTPDataError as refusal:
        _fail(letter, refusal.smtp_code, refusal.smtp_error)
    except ValueError as cause:  # an address that no message can carry
        letter.failure = str(cause)
    except OSError as cause:
        log.warning("The mail server is not taking letters: %s", cause)
        _postpone(letter, f"The mail server is not taking letters ({cause}).")
        return False
    else:
        letter.sent_at = timezone.now()
    return True


def _why_not(letter: Letter) -> str:
    if letter.publication and letter.publication.successor:
        return "It was replaced before it could be sent."
    if letter.subscription and not letter.subscription.allowed:
        return "Its reader may no longer see the stock."
    if letter.failure and timezone.now() - letter.created_at > GIVE_UP_AFTER:
        return f"Given up after {GIVE_UP_AFTER.days} days. {letter.failure}"
    return ""


def _fail(letter: Letter, code: int, answer: bytes | str) -> None:
    words = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    letter.failure = f"The mail server answered {code} {words}".replace("\0", "")
    if code < 500:
        _postpone(letter, letter.failure)


def _postpone(letter: Letter, cause: str) -> None:
    letter.due_at, letter.failure = timezone.now() + TRY_AGAIN_AFTER, cause


def _message(letter: Letter) -> mail.EmailMessage:
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
    headers = {"Message-ID": f"<{letter.key.hex}@{domain}>", "Auto-Submitted": "auto-generated"}
    message = mail.EmailMessage(letter.subject, letter.body, to=[letter.email], headers=headers)
    if (publication := letter.publication) and letter.subscription:
        headers["List-Unsubscribe"] = f"<{absolute('subscription', letter.subscription.key)}>"
        headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
        message.attach(publication.file_name, bytes(publication.bulletin.pdf), "application/pdf")
    return message
