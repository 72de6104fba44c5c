"""Harvests."""

from django.db import models

from fisheries.kinds.definition import Kind, Repeats
from fisheries.models.records import NOT_NEGATIVE, SiteRecord, not_negative


class Harvest(SiteRecord):
    count = models.PositiveIntegerField(null=True, blank=True)
    se = models.FloatField(
        "standard error",
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text="Empty when the figure is exact.",
    )
    size_class = models.CharField(max_length=30, blank=True)
    released = models.PositiveIntegerField(
        null=True, blank=True, help_text="Caught and let go. Not part of the count."
    )
    effort = models.FloatField(
        null=True, blank=True, validators=NOT_NEGATIVE, help_text="Boats or trips."
    )

    class Meta(SiteRecord.Meta):
        constraints = [*SiteRecord.Meta.constraints, not_negative("se", "effort")]


KIND = Kind(
    name="harvests",
    label="Harvests",
    description="A fishery's catch for a day or, with a year alone, for the season.",
    model=Harvest,
    spellings={
        "site": ("fishery", "district"),
        "count": (
            "harvest",
            "catch",
            "total harvest",
            "total catch",
            "kept",
            "landed",
            "number",
            "fish",
        ),
        "size_class": ("size",),
        "released": ("releases",),
        "effort": ("boats", "vessels", "trips"),
    },
    site_roles=("fishery",),
    outdated_by={"se": ("count",)},
    later_columns=("released", "effort"),
    repeats=Repeats.SUMMED,
    grouped_by=("year", "date", "site", "size_class"),
)
