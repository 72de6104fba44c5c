"""Settings of the coded-wire tag analysis."""

from dataclasses import dataclass
from typing import Literal

from estimates.options import RandomSettings, setting

Method = Literal["tagged-fraction", "ratio"]


@dataclass(frozen=True)
class CwtSettings(RandomSettings):
    method: Literal["tagged-fraction", "ratio"] | None = setting(
        None, "Method", "Ratio if the stock's tags were decoded at the weir, else tagged-fraction."
    )
    interval: Literal["analytic", "bootstrap"] = setting("analytic", "Intervals")
    tagged_fraction_known: bool = setting(
        False, "Take the tagged fraction as exact", "Leaves out the weir sample's own error."
    )
    tagged_fraction: float | None = setting(
        None,
        "Tagged fraction",
        "The share of the stock with tags, if known from its release; used in place of the weir's.",
        minimum=1e-6,
        maximum=1,
    )
    unsampled_strays: float | None = setting(
        None,
        "Unsampled strays",
        "Strays as a share of the whole escapement, for years in which none were sampled.",
        minimum=0,
        maximum=0.99,
    )
