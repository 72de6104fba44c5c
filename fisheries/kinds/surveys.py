"""Surveys."""

from django.db import models

from fisheries.kinds.definition import Kind
from fisheries.models.records import SiteRecord, one_record_per


class Survey(SiteRecord):
    period = models.CharField(max_length=30, blank=True)
    count = models.PositiveIntegerField(
        null=True, blank=True, help_text="Empty when the survey was missed."
    )

    class Meta(SiteRecord.Meta):
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site", "period"),
        ]


KIND = Kind(
    name="surveys",
    label="Surveys",
    description="Spawners seen on a survey, or the peak count of a period.",
    model=Survey,
    spellings={
        "date": ("survey date",),
        "site": ("reach",),
        "count": ("live count", "live", "peak count", "peak", "spawners", "number", "fish"),
    },
    site_roles=("survey",),
)
