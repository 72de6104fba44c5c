"""Coded-wire tag releases."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q

from fisheries.kinds.definition import Kind
from fisheries.models.records import A_YEAR, NOT_NEGATIVE, Record, one_record_per


class CwtRelease(Record):
    brood_year = models.PositiveSmallIntegerField(null=True, blank=True, validators=A_YEAR)
    code = models.CharField("wire code", max_length=20, blank=True)
    tagged = models.PositiveIntegerField(null=True, blank=True)
    retention = models.FloatField(
        null=True,
        blank=True,
        validators=[*NOT_NEGATIVE, MaxValueValidator(1)],
        help_text="The share that kept their tags, from 0 to 1.",
    )

    class Meta(Record.Meta):
        constraints = [
            *Record.Meta.constraints,
            one_record_per("year", "date", "brood_year", "code"),
            models.CheckConstraint(
                condition=Q(retention__range=(0, 1)), name="retention_is_a_share"
            ),
        ]


KIND = Kind(
    name="cwt_releases",
    label="Coded-wire tag releases",
    description="Juveniles released with coded-wire tags, in the year of their release.",
    model=CwtRelease,
    spellings={
        "year": ("release year",),
        "date": ("release date",),
        "brood_year": ("brood",),
        "code": ("tag code", "cwt code", "cwt"),
        "retention": ("tag retention",),
    },
)
