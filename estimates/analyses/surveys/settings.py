"""What may be chosen about a survey estimate."""

import re
from dataclasses import dataclass
from typing import Literal

from estimates.core.errors import CannotEstimateError
from estimates.options import IntervalSettings, setting


@dataclass(frozen=True)
class SurveySettings(IntervalSettings):
    method: Literal["index", "area-under-curve"] | None = setting(
        None,
        "Method",
        "index: peak counts, calibrated against known escapements. area-under-curve: fish-days "
        "over stream life.",
    )
    sites: tuple[str, ...] = setting((), "Survey sites", "Short names, with commas between.")
    calibration_years: tuple[str, ...] = setting(
        (), "Calibration years", "As 1991-1995 or 1991,1993; every known escapement if empty."
    )
    stream_life: float | None = setting(
        None, "Stream life (days)", "From tags if empty.", minimum=0.1, maximum=365
    )
    stream_life_se: float = setting(0.0, "Its standard error", minimum=0, maximum=365)
    observer_efficiency: float = setting(
        1.0,
        "Observer efficiency",
        "For the area under the curve: the share of the fish present that a survey sees.",
        minimum=0.01,
        maximum=2,
    )

    def wants_curve(self) -> bool:
        given = self.method is None and self.stream_life is not None
        return given or self.method == "area-under-curve"

    def years_to_calibrate(self) -> set[int]:
        years: set[int] = set()
        for item in self.calibration_years:
            span = re.fullmatch(r"([0-9]{4})(?:\s*[-–]\s*([0-9]{4}))?", item)
            if not span or (span[2] or span[1]) < span[1]:
                raise CannotEstimateError(
                    f'calibration_years: "{item}" is not a year or a span such as 1991-1995.'
                )
            years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
        return years
