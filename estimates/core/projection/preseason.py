"""What is known of a run before any of it is seen: past runs and the preseason forecast."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import stdtrit

from estimates.core.arrays import Floats
from estimates.core.projection import student
from estimates.core.projection.distribution import LEVELS, RunDistribution
from estimates.core.projection.drift import (
    PRIOR_YEARS,
    SIZES,
    Pattern,
    Prediction,
    Prior,
    predict_each_year,
)

# Heavier tails than any signal's, so that where the two disagree the fish in the river prevail.
FREEDOM = 5
# The error, in logs, expected of a forecast that has no record and states none.
FORECAST_ERROR = 0.35

RUN_HISTORY = Prior(
    patterns=(
        *(
            Pattern(wander, spell, persistence)
            for wander, spell, persistence in product(
                (0.003, 0.03, 0.15, 0.6), (0.5, 1.0), (0.45, 0.75)
            )
        ),
        # Some runs are best guessed from last year's alone.
        Pattern(2.0, 1.0, 0.5, prior=2),
        *(Pattern(wander, 1.0, 0.9, prior=2) for wander in (0.003, 0.03)),
        # Pink salmon return at two years, and most others at four or five.
        *(
            Pattern(wander, 0.7 * (1 - cycle), 0.55, cycle, period, prior=0.25)
            for wander, cycle, period in product((0.003, 0.03, 0.3), (0.3, 0.8), (2, 4, 5))
        ),
    ),
    scale=0.3,
    sizes=SIZES,
)


@dataclass(frozen=True)
class Forecast:
    run: float
    se: float | None = None

    @property
    def log_run(self) -> float:
        return float(np.log(max(self.run, 1)))

    @property
    def error(self) -> float:
        """In logs."""
        return (
            float(np.sqrt(np.log1p((self.se / max(self.run, 1)) ** 2)))
            if self.se
            else FORECAST_ERROR
        )


@dataclass(frozen=True)
class Expectation:
    """A t distribution of the log run."""

    centre: float
    scale: float

    @classmethod
    def predicted(cls, prediction: Prediction, origin: float, *covariates: float) -> "Expectation":
        centre, scale = prediction.at(*covariates)
        widening = student.matching_scale(prediction.freedom, FREEDOM)
        return cls(origin + float(centre), float(scale) * widening)

    def log_density(self, log_runs: Floats) -> Floats:
        """Up to a constant."""
        distance = (log_runs - self.centre) / self.scale
        return np.asarray(-(FREEDOM + 1) / 2 * np.log1p(distance**2 / FREEDOM))

    def distribution(self) -> RunDistribution:
        return RunDistribution(np.exp(self.centre + self.scale * _QUANTILES))


_QUANTILES = stdtrit(FREEDOM, LEVELS)


class Preseason:
    """Expectations of any year up to `last_year`, each from the years before it alone."""

    def __init__(self, runs: Mapping[int, float], last_year: int) -> None:
        self.log_runs = {year: float(np.log(max(run, 1))) for year, run in sorted(runs.items())}
        first = min(self.log_runs, default=last_year)
        self.reference = self.log_runs.get(first, 0.0)
        observed = {year: [run - self.reference] for year, run in self.log_runs.items()}
        predictions = predict_each_year(RUN_HISTORY, observed, range(first, last_year + 1))
        self._history = {
            year: Expectation.predicted(prediction, self.reference)
            for year, prediction in predictions.items()
            if prediction.years
        }

    def from_history(self, year: int) -> Expectation | None:
        """From past runs: their level, the recent spell, and the brood cycle if they have one."""
        return self._history.get(year)

    def as_issued(self, year: int, forecasts: Mapping[int, Forecast]) -> Expectation:
        """The year's forecast, with the spread of earlier forecasts' errors."""
        forecast = forecasts[year]
        judged = self._judged(year, forecasts)
        errors = np.array([self.log_runs[past] - forecasts[past].log_run for past in judged])
        freedom = PRIOR_YEARS + len(errors)
        scale = np.sqrt((PRIOR_YEARS * forecast.error**2 + errors @ errors) / freedom)
        return Expectation(forecast.log_run, scale * student.matching_scale(freedom, FREEDOM))

    def blended(self, year: int, forecasts: Mapping[int, Forecast]) -> Expectation | None:
        """Past runs, moved toward the year's forecast as far as earlier forecasts have earned.

        A forecast is itself made from past runs, so the two are not independent evidence. The
        run's departure from history is regressed on the forecast's, which also finds any bias.
        """
        history, forecast = self.from_history(year), forecasts.get(year)
        if forecast is None:
            return history
        if history is None:
            return self.as_issued(year, forecasts)
        observed = {
            past: [self.log_runs[past] - then.centre, forecasts[past].log_run - then.centre]
            for past in self._judged(year, forecasts)
            if (then := self.from_history(past))
        }
        trust = 0.5 + 0.5 * history.scale**2 / (history.scale**2 + forecast.error**2)
        scale = min(forecast.error, history.scale)
        prior = Prior((Pattern(0.0, 0.3, 0.5),), scale, ((trust, 0.25),), level_sd=0.4 * scale)
        years = range(min(observed, default=year), year + 1)
        prediction = predict_each_year(prior, observed, years)[year]
        return Expectation.predicted(prediction, history.centre, forecast.log_run - history.centre)

    def _judged(self, year: int, forecasts: Mapping[int, Forecast]) -> list[int]:
        return sorted(past for past in forecasts if past < year and past in self.log_runs)
