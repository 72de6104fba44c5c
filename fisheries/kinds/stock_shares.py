"""A stock's part of the fish at a mixed site."""

from collections.abc import Iterator

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q

from fisheries.kinds.definition import Kind, Values, needs_date
from fisheries.models.areas import Site
from fisheries.models.records import NOT_NEGATIVE, Record, at_most, one_record_per

A_SHARE = [*NOT_NEGATIVE, MaxValueValidator(1)]


class StockShare(Record):
    site = models.ForeignKey(Site, models.RESTRICT, related_name="+")
    last_date = models.DateField(
        null=True, blank=True, help_text="The last day that the sample stands for."
    )
    share = models.FloatField(null=True, blank=True, validators=A_SHARE, help_text="From 0 to 1.")
    se = models.FloatField("standard error", null=True, blank=True, validators=A_SHARE)
    reported = models.DateField(
        null=True, blank=True, help_text="When the result was known. Empty for the last date."
    )

    class Meta(Record.Meta):
        constraints = [
            *Record.Meta.constraints,
            one_record_per("year", "date", "site", of_stock=True),
            at_most("date", "last_date"),
            models.CheckConstraint(
                condition=Q(share__range=(0, 1), se__range=(0, 1)), name="share_is_a_share"
            ),
        ]


def check(row: Values) -> Iterator[tuple[str, str]]:
    yield from needs_date(row)
    for name in ("last_date", "reported"):
        if row["date"] and row[name] and row[name] < row["date"]:
            yield name, f"{row[name]} is before the sample's first day, {row['date']}."


KIND = Kind(
    name="stock_shares",
    label="Stock shares",
    description="This stock's part of the fish at a mixed site, as from genetic samples.",
    model=StockShare,
    spellings={
        "date": ("first date", "start date", "from", "start", "first day"),
        "last_date": ("end date", "to", "end", "last day"),
        "share": ("proportion", "percent", "stock share", "stock proportion"),
        "se": ("sd",),
        "reported": ("date reported", "report date"),
    },
    site_roles=("passage", "weir", "index", "fishery"),
    outdated_by={"se": ("share",)},
    check=check,
    later=True,
)
