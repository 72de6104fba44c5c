"""Flags follow from the records and can always be remade. Acceptances are managers' decisions."""

from typing import Any

from django.conf import settings
from django.db import models
from django.dispatch import receiver

from fisheries.models import Stock
from fisheries.signals import view_changed


class AboutRecord(models.Model):
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=30)
    record_id = models.BigIntegerField()
    rule = models.CharField(max_length=30, help_text="The name of the check.")
    column = models.CharField(max_length=30)
    message = models.TextField()
    fingerprint = models.CharField(max_length=32, help_text="Of the figures that were doubted.")

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["stock", "kind", "record_id"], name="%(class)s_record")]

    def __str__(self) -> str:
        return self.message


class Flag(AboutRecord):
    year = models.PositiveSmallIntegerField()
    date = models.DateField(null=True)
    other_kind = models.CharField(max_length=30, blank=True)
    other_id = models.BigIntegerField(null=True)
    suggestion = models.CharField(max_length=40, blank=True)
    subject = models.CharField(
        max_length=140,
        default="",
        help_text="The same for each stock that has this doubt about a shared record or set.",
    )


class Acceptance(AboutRecord):
    """Settles the flag with the same record, rule, column and fingerprint, unless withdrawn."""

    note = models.CharField(max_length=400, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    withdrawn_at = models.DateTimeField(null=True)


class Progress(models.Model):
    """How far a stock's flags have followed its records."""

    stock = models.OneToOneField(Stock, models.CASCADE, primary_key=True, related_name="+")
    last_upload = models.BigIntegerField(default=0)
    basis = models.CharField(max_length=32, help_text="Of all else that the checks depend on.")

    def __str__(self) -> str:
        return f"{self.stock}, checked to upload {self.last_upload}"


@receiver(view_changed)
def check_afresh(stock: Stock, **_: Any) -> None:
    """Also if the view is then changed back: it has missed what was sent in between."""
    Progress.objects.filter(stock=stock).update(basis="")
