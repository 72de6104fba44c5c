"""Openings of a fishery."""

from django.db import models

from fisheries.kinds.definition import Kind, needs_date
from fisheries.models.records import SiteRecord, one_record_per


class Opening(SiteRecord):
    start = models.TimeField(null=True, blank=True)
    stop = models.TimeField(null=True, blank=True)
    notice = models.CharField(
        max_length=60, blank=True, help_text="The number of the order that opened it."
    )

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site", "start"),
        ]


KIND = Kind(
    name="openings",
    label="Openings",
    description="When a fishery was open, with one row for each day.",
    model=Opening,
    spellings={
        "site": ("fishery", "district"),
        "date": ("open date", "start date", "date opened"),
        "start": ("open", "open time", "opens", "opened", "start time"),
        "stop": ("close", "close time", "closes", "closed", "end", "end time", "stop time"),
        "notice": ("emergency order", "announcement", "eo", "order"),
    },
    site_roles=("fishery",),
    check=needs_date,
    of_fish=False,
    later=True,
)
