"""What can be chosen about a mark-recapture estimate."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from estimates.options import RandomSettings, setting

Method = Literal["chapman", "darroch", "huggins", "jolly-seber"]
Model = Literal["event", "event+length", "event*length", "event+quadratic", "event*quadratic"]


@dataclass(frozen=True)
class SizeClassSettings(RandomSettings):
    size_classes: tuple[str, ...] = setting(
        (), "Size classes", "As in medium,large. Usually every class with recaptures."
    )


@dataclass(frozen=True)
class MarkRecaptureSettings(SizeClassSettings):
    method: Method | None = setting(None, "Estimator", "Usually the one that the tests support.")
    thin_classes: bool = setting(
        True, "Derive thin classes", "Estimate a class with few recaptures from its share instead."
    )
    periods: tuple[date, ...] = setting(
        (), "Release periods", "First days, as in 2026-06-01,2026-06-20. Usually three.", online=12
    )
    recoveries_by: Literal["site", "period"] | None = setting(
        None, "Recovery strata", "Usually sites, or periods where there is only one site."
    )
    recovery_periods: tuple[date, ...] = setting((), "Recovery periods", "First days.", online=12)
    pool_releases: tuple[int, ...] = setting(
        (), "Pool release strata", "Darroch: a group for each stratum, as in 1,1,2."
    )
    pool_recoveries: tuple[int, ...] = setting(
        (), "Pool recovery strata", "Darroch: a group for each stratum, as in 1,2,2."
    )
    model: Model | None = setting(None, "Capture model", "Huggins: usually the lowest AIC.")
    occasions: tuple[date, ...] = setting(
        (), "Occasions", "Jolly-Seber: first days. Usually each sampling date.", online=40
    )
