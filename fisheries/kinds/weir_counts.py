"""Weir counts."""

from collections.abc import Iterator

from django.db import models

from fisheries.kinds.definition import Kind, Values, exceeds
from fisheries.models.records import (
    SiteRecord,
    at_most,
    one_record_per,
)


class WeirCount(SiteRecord):
    count = models.PositiveIntegerField(
        null=True, blank=True, help_text="Empty when the day was not counted."
    )
    adipose_clipped = models.PositiveIntegerField(null=True, blank=True)
    estimated = models.BooleanField(
        default=False, blank=True, help_text="Filled in by the agency, not counted."
    )

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site"),
            at_most("adipose_clipped", "count"),
        ]


def check(row: Values) -> Iterator[tuple[str, str]]:
    if exceeds(row, "adipose_clipped", "count"):
        yield "adipose_clipped", f"{row['adipose_clipped']} clipped, but {row['count']} counted."


KIND = Kind(
    name="weir_counts",
    label="Weir counts",
    description=(
        "Daily passage at a weir, tower or sonar. With a year and no date, that site's escapement."
    ),
    model=WeirCount,
    spellings={
        "site": ("weir",),
        "count": (
            "daily",
            "fish count",
            "passage",
            "fish passed",
            "passed",
            "escapement",
            "weir count",
            "daily total",
            "number",
            "fish",
        ),
        "adipose_clipped": ("ad clips", "ad clipped", "adipose clips", "clipped"),
        "estimated": ("interpolated",),
    },
    site_roles=("weir",),
    outdated_by={"estimated": ("count",)},
    check=check,
)
