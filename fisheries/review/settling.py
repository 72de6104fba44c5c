"""Accepting a doubted record as right, and taking that back."""

from django.contrib.auth.models import User
from django.db.models import Exists, QuerySet
from django.utils import timezone

from fisheries.review.flags import SAME_DOUBT, same_doubt, standing_acceptances
from fisheries.review.models import Acceptance, Flag


def accept(flags: QuerySet[Flag], user: User, note: str = "") -> int:
    acceptances = [
        Acceptance(user=user, note=note, **flag) for flag in flags.values(*SAME_DOUBT, "message")
    ]
    return len(Acceptance.objects.bulk_create(acceptances, batch_size=2000))


def reopen(flags: QuerySet[Flag], user: User) -> int:
    settling = standing_acceptances().filter(Exists(flags.filter(**same_doubt())))
    return settling.update(withdrawn_by=user, withdrawn_at=timezone.now())
