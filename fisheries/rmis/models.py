"""RMIS files on their way from upload to import."""

from django.conf import settings
from django.db import models

from fisheries.models import Stock


class WaitingFile(models.Model):
    """Kept while its sender picks tag codes and looks at the preview."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    name = models.CharField(max_length=255)
    holds = models.CharField(max_length=120, help_text="Its records, counted, in words.")
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
