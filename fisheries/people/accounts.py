"""Finding people, inviting them, and who may open whose account."""

import logging
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import send_mail
from django.template.loader import render_to_string

from fisheries.access import stocks_for
from fisheries.models import Role

log = logging.getLogger(__name__)


def find(name: str) -> User | None:
    """By user name or e-mail address, in any case."""
    for lookup in ("username", "username__iexact", "email__iexact"):
        if name and (user := User.objects.filter(**{lookup: name}).order_by("pk").first()):
            return user
    return None


def name_of(user: User) -> str:
    return user.get_full_name() or user.username


def may_give_link(giver: User, user: User) -> bool:
    """A link opens the whole account, so it must lead to nothing that its giver does not manage.

    Nor may one manager take over another's name, once that has been used.
    """
    if giver.is_superuser:
        return True
    if user.is_superuser:
        return False
    held = user.memberships.all()
    if held.exclude(stock__in=stocks_for(giver, Role.MANAGER)).exists():
        return False
    unused = user.last_login is None and not user.tokens.exists()
    return unused or not held.filter(role=Role.MANAGER).exists()


def write_to(user: User, subject: str, template: str, **context: Any) -> bool:
    """Whether the mail server took the message."""
    if not (settings.RUNCAST_SENDS_EMAIL and user.email):
        return False
    body = render_to_string(template, {"user": user, **context})
    try:
        send_mail(" ".join(subject.split()), body, None, [user.email])
    except (OSError, ValueError) as error:
        log.warning("Mail to %s was not sent: %s", user.email, error)
        return False
    return True
