"""Settings of the mixed-stock analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.errors import CannotEstimateError
from estimates.core.mixed_stock import Reporting
from estimates.options import RandomSettings, setting


@dataclass(frozen=True)
class MixedStockSettings(RandomSettings):
    reporting_fraction: str = setting(
        "pooled",
        "Reporting fraction",
        "The share of caught tags that are reported: a number, pooled, or by-unit.",
    )
    mortality: Literal["shared", "by-site"] | None = setting(
        None, "Mortality", "Shared by the release sites where that has a solution, else by-site."
    )
    bias: tuple[str, ...] = setting(
        (),
        "What if",
        "As in Kuskokwim:0.5, if that unit's reporting or exploitation were half that assumed.",
    )
    tagging_year: int | None = setting(
        None, "Tagging year", "For a year with no tagging; usually the last one before it."
    )

    @property
    def reporting(self) -> Reporting:
        if self.reporting_fraction == "pooled":
            return "pooled"
        if self.reporting_fraction == "by-unit":
            return "by-unit"
        if not 0.001 <= (fraction := _number(self.reporting_fraction)) <= 1:
            raise CannotEstimateError(
                "reporting_fraction must be pooled, by-unit, or a number from 0.001 to 1."
            )
        return fraction

    def biases(self, units: Sequence[str]) -> Floats:
        """For each unit, its true U·f over the assumed one."""
        factors, names = np.ones(len(units)), [unit.casefold() for unit in units]
        for item in self.bias:
            name, _, factor = (part.strip() for part in item.rpartition(":"))
            if not 0.001 <= _number(factor) <= 1000:
                raise CannotEstimateError(f"bias takes UNIT:FACTOR, as in {units[0]}:0.5.")
            if name.casefold() not in names:
                raise CannotEstimateError(f'"{name}" is not one of the units ({", ".join(units)}).')
            factors[names.index(name.casefold())] = float(factor)
        return factors


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
