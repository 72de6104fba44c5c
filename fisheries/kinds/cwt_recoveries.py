"""Coded-wire tag recoveries."""

from django.db import models

from fisheries.kinds.definition import Kind, Repeats
from fisheries.models.records import SiteRecord


class CwtRecovery(SiteRecord):
    period = models.CharField(
        max_length=30, blank=True, help_text="A statistical week or a range of weeks, as in 27-30."
    )
    code = models.CharField("wire code", max_length=20, blank=True)
    age = models.CharField(
        max_length=12,
        blank=True,
        help_text="Winters in fresh water and at sea, as in 1.3; R.3 has a sea age only.",
    )
    count = models.PositiveIntegerField(default=1, blank=True)


KIND = Kind(
    name="cwt_recoveries",
    label="Coded-wire tag recoveries",
    description="The stock's own tags decoded in a stratum.",
    model=CwtRecovery,
    spellings={
        "period": ("stat week", "statistical week", "week", "stratum"),
        "code": ("tag code", "cwt code", "cwt"),
        "count": ("tags", "recoveries", "number"),
    },
    site_roles=("fishery", "weir", "stray"),
    repeats=Repeats.SUMMED,
    grouped_by=("year", "date", "site", "period", "code", "age"),
)
