"""Remembered layouts, and files on their way from preview to commit."""

import hashlib
import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse

from fisheries.models import Stock, Upload


class Layout(models.Model):
    """The answers given about files with one set of headers."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="layouts")
    fingerprint = models.CharField(max_length=64)
    answers = models.JSONField(default=dict)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["stock", "fingerprint"], name="one_layout_per_header")
        ]

    def __str__(self) -> str:
        return self.fingerprint

    @classmethod
    def recall(cls, stock: Stock, layout: str) -> dict[str, str]:
        known = cls.objects.filter(stock=stock, fingerprint=_fingerprint(layout)).first()
        return known.answers if known else {}

    @classmethod
    def remember(cls, stock: Stock, layout: str, answers: dict[str, str]) -> None:
        cls.objects.update_or_create(
            stock=stock,
            fingerprint=_fingerprint(layout),
            defaults={"answers": cls.recall(stock, layout) | answers},
        )


def _fingerprint(layout: str) -> str:
    return hashlib.sha256(layout.encode()).hexdigest()


class Draft(models.Model):
    """A file sent from the page. Its state is the only record of the work left to do on it."""

    class State(models.TextChoices):
        READING = "reading"
        PREVIEWED = "previewed"
        STORING = "storing"
        STORED = "stored"
        FAILED = "failed"

    BUSY = (State.READING, State.STORING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="drafts")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    name = models.CharField(max_length=255)
    content = models.BinaryField(help_text="Emptied once its upload keeps the original.")
    answers = models.JSONField(default=dict)
    leave_out_wrong = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.READING, db_index=True)
    stage = models.PositiveSmallIntegerField(default=0, help_text="0 until the work has begun.")
    attempts = models.PositiveSmallIntegerField(default=0)
    report = models.JSONField(default=dict)
    message = models.TextField(blank=True, help_text="Why it failed or was sent back.")
    upload = models.OneToOneField(Upload, models.CASCADE, null=True, related_name="draft")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload-preview", args=[self.stock.slug, self.pk])
