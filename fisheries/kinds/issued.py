"""Estimates that the office issued before it had Runcast."""

from collections.abc import Iterator

from django.db import models

from fisheries.kinds.definition import Kind, Values, exceeds
from fisheries.models.records import Record, at_most, one_record_per


class IssuedEstimate(Record):
    estimate = models.PositiveIntegerField(null=True, blank=True)
    lower = models.PositiveIntegerField(null=True, blank=True)
    upper = models.PositiveIntegerField(null=True, blank=True)

    class Meta(Record.Meta):
        indexes = []  # the key's index serves
        constraints = [
            *Record.Meta.constraints,
            one_record_per("year", "date"),
            at_most("lower", "upper"),
        ]


def check(row: Values) -> Iterator[tuple[str, str]]:
    if exceeds(row, "lower", "upper"):
        yield "upper", f"{row['upper']:,} is below the lower end, {row['lower']:,}."


KIND = Kind(
    name="issued",
    label="Estimates issued earlier",
    description="What the office said that a run would be, before it had Runcast.",
    model=IssuedEstimate,
    spellings={
        "date": ("issued", "date issued", "issue date"),
        "estimate": ("projection", "projected run", "point estimate", "run estimate"),
        "lower": ("low", "lower bound", "lower limit", "lcl"),
        "upper": ("high", "upper bound", "upper limit", "ucl"),
    },
    outdated_by={"lower": ("estimate",), "upper": ("estimate",)},
    check=check,
    later=True,
)
