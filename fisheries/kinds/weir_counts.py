"""Weir counts."""

from collections.abc import Iterator

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q

from fisheries.kinds.definition import LARGEST_NUMBER, Kind, Values, exceeds
from fisheries.models.records import (
    SiteRecord,
    one_record_per,
)

NET = [MinValueValidator(-LARGEST_NUMBER)]  # more fish may fall back than go up


class WeirCount(SiteRecord):
    count = models.IntegerField(
        null=True, blank=True, validators=NET, help_text="Empty when the day was not counted."
    )
    adipose_clipped = models.PositiveIntegerField(null=True, blank=True)
    estimated = models.BooleanField(
        default=False, blank=True, help_text="Filled in by the agency, not counted."
    )
    jacks = models.IntegerField(
        null=True, blank=True, validators=NET, help_text="Not part of the count."
    )

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *SiteRecord.Meta.constraints,
            one_record_per("year", "date", "site"),
            models.CheckConstraint(
                condition=Q(adipose_clipped=0) | Q(adipose_clipped__lte=F("count")),
                name="%(class)s_adipose_clipped_within_count",
            ),
        ]


def check(row: Values) -> Iterator[tuple[str, str]]:
    if row["adipose_clipped"] and exceeds(row, "adipose_clipped", "count"):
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
        "jacks": ("jack",),
        "estimated": ("interpolated",),
    },
    site_roles=("weir", "passage"),
    outdated_by={"estimated": ("count",)},
    check=check,
    later_columns=("jacks",),
)
