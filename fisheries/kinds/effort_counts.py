"""Boats or nets counted on a flight or patrol."""

from django.db import models

from fisheries.kinds.definition import Kind, needs_date
from fisheries.models.records import SiteRecord, one_record_per


class EffortCount(SiteRecord):
    start = models.TimeField(null=True, blank=True)
    stop = models.TimeField(null=True, blank=True)
    count = models.PositiveIntegerField(
        null=True, blank=True, help_text="Boats or nets seen. Empty when none was counted."
    )

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site", "start"),
        ]


KIND = Kind(
    name="effort_counts",
    label="Effort counts",
    description="Boats or nets seen on one flight or patrol.",
    model=EffortCount,
    spellings={
        "site": ("stratum", "fishery", "district"),
        "start": ("start time",),
        "stop": ("end", "end time", "stop time"),
        "count": ("boats", "nets", "boat count", "net count", "vessels"),
    },
    site_roles=("fishery",),
    check=needs_date,
    of_fish=False,
    later=True,
)
