"""Age, sex and length samples."""

from django.db import models

from fisheries.kinds.definition import Kind, Repeats
from fisheries.models.records import NOT_NEGATIVE, Sex, SiteRecord, not_negative


class Sample(SiteRecord):
    size_class = models.CharField(max_length=30, blank=True)
    sex = models.CharField(max_length=1, blank=True, choices=Sex)
    age = models.CharField(
        max_length=12,
        blank=True,
        help_text="Winters in fresh water and at sea, as in 1.3; R.3 has a sea age only.",
    )
    length_mm = models.FloatField("length (mm)", null=True, blank=True, validators=NOT_NEGATIVE)
    count = models.PositiveIntegerField(default=1, blank=True, help_text="More than 1 for a tally.")

    class Meta(SiteRecord.Meta):
        constraints = [*SiteRecord.Meta.constraints, not_negative("length_mm")]


KIND = Kind(
    name="samples",
    label="Age, sex and length samples",
    description="Sampled fish, one to a row, or a tally with its count.",
    model=Sample,
    spellings={
        "date": ("sample date",),
        "size_class": ("size",),
        "sex": ("gender",),
        "age": ("age class", "scale age", "european age"),
        "length_mm": ("length", "mef", "mef length", "fork length", "fl", "mefl", "poh"),
        "count": ("number of fish",),
    },
    site_roles=("recapture", "weir", "survey"),
    repeats=Repeats.FISH,
    grouped_by=("year", "date", "site"),
)
