"""What every record has, and the column types that record kinds are built from."""

from typing import ClassVar

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import ExtractYear
from django.db.models.lookups import Exact

from estimates.data.calendar import FIRST_YEAR, LAST_YEAR
from fisheries.models.areas import Area, Site
from fisheries.models.history import Upload
from fisheries.models.stocks import Stock
from fisheries.species import LONGEST_NAME

A_YEAR = [MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
NOT_NEGATIVE = [MinValueValidator(0)]


class Sex(models.TextChoices):
    FEMALE = "F"
    MALE = "M"


class Record(models.Model):
    """A number that is None was not observed; text that is empty was not given."""

    stock = models.ForeignKey(
        Stock, models.CASCADE, related_name="+", editable=False, db_index=False
    )
    # The calendar year of its date. `fisheries.scopes` says which season that is for a stock.
    year = models.PositiveSmallIntegerField(blank=True, validators=A_YEAR)
    date = models.DateField(null=True, blank=True, help_text="The local date at the river.")
    comments = models.CharField(max_length=2000, blank=True)
    excluded = models.CharField(
        max_length=400, blank=True, help_text="A manager's reason for leaving it out of estimates."
    )
    # Uploads go only with their area, so the costly check on each imported row is left out.
    origin = models.ForeignKey(
        Upload,
        models.DO_NOTHING,
        related_name="+",
        editable=False,
        db_constraint=False,
        db_index=False,
    )
    sheet = models.BigIntegerField(
        editable=False, help_text="Shared by the records of one sheet, however often it is sent."
    )

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["stock", "year", "date"], name="%(class)s_season")]
        constraints: ClassVar[list[models.BaseConstraint]] = [
            models.CheckConstraint(
                condition=Q(date__isnull=True) | Q(Exact(F("year"), ExtractYear("date"))),
                name="%(class)s_year_of_date",
            )
        ]


class SiteRecord(Record):
    """It belongs to the area, and each stock whose view holds it reads it."""

    # A record cannot outlive its site, nor a site its area, so each row needs one check, not two.
    area = models.ForeignKey(
        Area, models.CASCADE, related_name="+", editable=False, db_constraint=False, db_index=False
    )
    stock = models.ForeignKey(  # type: ignore[assignment]
        Stock,
        models.CASCADE,
        null=True,
        related_name="+",
        editable=False,
        db_constraint=False,
        db_index=False,
        help_text="Only where no date can tell one stock of the species from another.",
    )
    site = models.ForeignKey(Site, models.RESTRICT, related_name="+")
    species = models.CharField(max_length=LONGEST_NAME, editable=False)

    class Meta(Record.Meta):
        abstract = True
        indexes = [
            models.Index(fields=["area", "species", "year", "date"], name="%(class)s_season")
        ]


def one_record_per(*columns: str, of_stock: bool = False) -> models.UniqueConstraint:
    """The kind's key. Rows sent with the key of a stored record correct it."""
    of_area = "site" in columns and not of_stock
    return models.UniqueConstraint(
        fields=["area", "species", *columns, "stock"] if of_area else ["stock", *columns],
        nulls_distinct=False,
        name="%(class)s_key",
    )


def at_most(part: str, whole: str) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=Q(**{f"{part}__lte": F(whole)}), name=f"%(class)s_{part}_within_{whole}"
    )


def not_negative(*columns: str) -> models.CheckConstraint:
    """For decimal columns; whole-number columns carry their own check."""
    return models.CheckConstraint(
        condition=Q(**{f"{column}__gte": 0 for column in columns}), name="%(class)s_not_negative"
    )
