"""Yearly indicators, such as smolt counts or an ocean index."""

from django.core.validators import MinValueValidator
from django.db import models

from fisheries.kinds.definition import LARGEST_NUMBER, Kind
from fisheries.models.records import Record, one_record_per


class Indicator(Record):
    name = models.CharField(max_length=60)
    value = models.FloatField(
        null=True, blank=True, validators=[MinValueValidator(-LARGEST_NUMBER)]
    )

    class Meta(Record.Meta):
        constraints = [*Record.Meta.constraints, one_record_per("year", "name")]


KIND = Kind(
    name="indicators",
    label="Indicators",
    description="A figure such as smolts or an ocean index, under the season that it foretells.",
    model=Indicator,
    spellings={"name": ("indicator",)},
    later=True,
)
