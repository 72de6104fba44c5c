"""Interviews with fishers at the end of a trip."""

from django.db import models

from fisheries.kinds.definition import Kind, needs_date
from fisheries.models.records import NOT_NEGATIVE, SiteRecord, not_negative, one_record_per


class Interview(SiteRecord):
    trip = models.CharField(max_length=20, help_text="Tells the day's trips at a site apart.")
    start = models.TimeField(null=True, blank=True)
    stop = models.TimeField(null=True, blank=True)
    minutes = models.FloatField(
        null=True, blank=True, validators=NOT_NEGATIVE, help_text="Time that the net soaked."
    )
    net_length = models.FloatField(null=True, blank=True, validators=NOT_NEGATIVE)
    catch = models.PositiveIntegerField(null=True, blank=True, help_text="Fish kept.")
    released = models.PositiveIntegerField(null=True, blank=True)

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site", "trip"),
            not_negative("minutes", "net_length"),
        ]


KIND = Kind(
    name="interviews",
    label="Interviews",
    description="What one fishing trip caught of a species, and how long it fished.",
    model=Interview,
    spellings={
        "site": ("stratum",),
        "trip": ("interview", "trip id", "interview id"),
        "start": ("trip start", "start time"),
        "stop": ("trip end", "end", "end time", "stop time"),
        "minutes": ("soak", "soak time", "soak duration", "minutes fished", "hours fished"),
        "net_length": ("length", "net"),
        "catch": ("kept", "harvest", "caught"),
    },
    site_roles=("fishery",),
    check=needs_date,
    later=True,
)
