"""Limits on how often a thing may be tried, shared by every web process."""

import hashlib
import math
from dataclasses import dataclass
from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network

from django.db import connection
from django.http import HttpRequest
from django.utils import timezone

from fisheries.people.models import Tally

# One statement, so that requests arriving together are each counted.
COUNT = """
    INSERT INTO people_tally AS tally (key, count, ends_at) VALUES (%(key)s, 1, %(ends)s)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN tally.ends_at > %(now)s THEN tally.count + 1 ELSE 1 END,
        ends_at = CASE WHEN tally.ends_at > %(now)s THEN tally.ends_at ELSE %(ends)s END
    RETURNING count, ends_at
"""


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    period: timedelta

    def count(self, *who: object) -> int:
        """Count one try. Returns the seconds to wait if it is one too many, and otherwise 0."""
        now = timezone.now()
        with connection.cursor() as cursor:
            cursor.execute(COUNT, {"key": self._key(who), "now": now, "ends": now + self.period})
            count, ends_at = cursor.fetchone()
        return math.ceil((ends_at - now).total_seconds()) if count > self.most else 0

    def forget(self, *who: object) -> None:
        Tally.objects.filter(key=self._key(who)).delete()

    def _key(self, who: tuple[object, ...]) -> str:
        # Hashed, since people sometimes type their password where their name belongs.
        return hashlib.sha256(ascii((self.name, *who)).encode()).hexdigest()


def address_of(request: HttpRequest) -> str:
    """An IPv6 client holds a whole /64, so that counts as one address."""
    address: str = request.META.get("REMOTE_ADDR", "")
    try:
        long = IPv6Address(address)
    except ValueError:
        return address
    return str(long.ipv4_mapped or IPv6Network((int(long), 64), strict=False))


def forget_expired() -> None:
    Tally.objects.filter(ends_at__lt=timezone.now()).delete()
