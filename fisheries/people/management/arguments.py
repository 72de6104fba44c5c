"""Arguments that name a person."""

from django.contrib.auth.models import User
from django.core.management import CommandError

from fisheries.people import accounts


def user_named(name: str) -> User:
    user = accounts.find(name)
    if user is None:
        raise CommandError(f'There is no user "{name}"; add one with runcast user add.')
    if not user.is_active:
        raise CommandError(f'"{name}" is disabled; runcast user add brings a user back.')
    return user
