"""What may be chosen about a weir estimate."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from estimates.options import RandomSettings, setting


@dataclass(frozen=True)
class WeirSettings(RandomSettings):
    method: Literal["best", "past-timing", "jolly-seber"] = setting(
        "best",
        "Method",
        "best: the days around a gap and other years' timing. past-timing: complete past years "
        "alone. jolly-seber: escapement from tagging above a flooded weir.",
    )
    sites: tuple[str, ...] = setting((), "Weirs", "Short names; all of them if empty.")
    fill_ends: bool = setting(
        True, "Fill a late start or early end", "Days with an empty count are always filled."
    )
    finished: bool | None = setting(
        None, "The weir has finished counting", "If so, the rest of the usual season was missed."
    )
    occasions: tuple[date, ...] = setting(
        (), "Sampling occasions", "For jolly-seber: the first date of each, as 1990-09-24."
    )
