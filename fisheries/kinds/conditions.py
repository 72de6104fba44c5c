"""River conditions."""

from django.core.validators import MinValueValidator
from django.db import models

from fisheries.kinds.definition import Kind
from fisheries.models.records import SiteRecord, one_record_per

# A gauge's faulty reading is kept as it was sent, and a tidal river may flow backwards.
ANY_READING = [MinValueValidator(-100_000)]


class Condition(SiteRecord):
    flow = models.FloatField(
        null=True, blank=True, validators=ANY_READING, help_text="In cubic metres a second."
    )
    water_level = models.FloatField(null=True, blank=True, validators=ANY_READING)
    water_temp = models.FloatField(
        "water temperature", null=True, blank=True, validators=ANY_READING, help_text="In °C."
    )

    class Meta(SiteRecord.Meta):
        indexes = []  # the key's index serves
        constraints = [*SiteRecord.Meta.constraints, one_record_per("year", "date", "site")]


KIND = Kind(
    name="conditions",
    label="River conditions",
    description="A day's flow, water level and temperature at a site.",
    model=Condition,
    spellings={
        "flow": ("discharge", "streamflow", "river flow", "outflow"),
        "water_level": (
            "gauge",
            "gage",
            "staff gauge",
            "level",
            "gauge height",
            "gage height",
            "stage",
            "river level",
        ),
        "water_temp": ("temp", "temperature"),
    },
    site_roles=("index", "weir", "passage"),
    of_fish=False,
    later=True,
)
