"""Links that stand in for a password, each good for one use."""

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator, default_token_generator
from django.core import signing
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode


class SignInTokens(PasswordResetTokenGenerator):
    key_salt = "runcast.sign-in"

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        # To the microsecond, so that even a sign-in within the same second spends the link.
        last = user.last_login.timestamp() if user.last_login else ""
        return f"{user.pk} {user.password} {last} {timestamp}"


sign_in_tokens = SignInTokens()


def absolute(route: str, *arguments: object) -> str:
    """From the configured address: a request's Host header is its sender's to choose."""
    return f"{settings.RUNCAST_URL}{reverse(route, args=arguments)}"


def one_time_link(user: User) -> str:
    """Signs the user in as it is opened."""
    return absolute("sign-in-link", user.pk, sign_in_tokens.make_token(user))


def password_link(user: User) -> str:
    """Lets the user choose a password. Opening it spends nothing, so a mail scanner may."""
    who = urlsafe_base64_encode(str(user.pk).encode())
    return absolute("password-set", who, default_token_generator.make_token(user))


def email_link(user: User, address: str) -> str:
    """Shows that the user reads that address, since managers invite people by it."""
    return absolute("email-confirm", signing.dumps(address, salt=_email_salt(user)))


def confirmed_email(user: User, token: str) -> str | None:
    """None for another's link, an old one, or one made before the address last changed."""
    try:
        age = settings.PASSWORD_RESET_TIMEOUT
        return str(signing.loads(token, salt=_email_salt(user), max_age=age))
    except signing.BadSignature:
        return None


def _email_salt(user: User) -> str:
    return f"runcast.email {user.pk} {user.email}"


def first_admin() -> User:
    """The oldest administrator; where there is none, a new one without a password."""
    if admin := User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first():
        return admin
    name, number = "admin", 1
    while User.objects.filter(username__iexact=name).exists():
        number += 1
        name = f"admin{number}"
    return User.objects.create_user(name, is_superuser=True)
