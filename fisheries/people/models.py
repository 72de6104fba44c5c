"""API tokens, and the counts behind every throttle."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone

TOKEN_PREFIX = "rc_"
USE_NOTED_EVERY = timedelta(minutes=10)  # so that reading the API seldom writes


class Token(models.Model):
    """Acts as its user. Only a hash is kept; the secret is too random to need a slow one."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField("what it is for", max_length=80)
    read_only = models.BooleanField(default=False, help_text="It cannot send records.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(max_length=4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    used_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: User, name: str, read_only: bool = False) -> str:
        """The secret, which cannot be had again."""
        secret = TOKEN_PREFIX + secrets.token_hex(24)
        cls.objects.create(
            user=user, name=name, read_only=read_only, digest=_digest(secret), ending=secret[-4:]
        )
        return secret

    @classmethod
    def use(cls, secret: str) -> "Token | None":
        """None when it is unknown or revoked, or its user has been switched off."""
        tokens = cls.objects.select_related("user").filter(user__is_active=True)
        token, now = tokens.filter(digest=_digest(secret)).first(), timezone.now()
        if token and (token.used_at is None or now - token.used_at > USE_NOTED_EVERY):
            cls.objects.filter(pk=token.pk).update(used_at=now)
        return token


class Tally(models.Model):
    """How often something has been tried since its count began."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField()
    ends_at = models.DateTimeField()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
