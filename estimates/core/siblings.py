"""Preseason forecasts: a brood's return at one age foretells the next (Peterman 1982).

Series run by return year, with NaN for an unknown count. Every year is forecast from earlier years
alone, so one pass gives both the coming season's forecast and the record that ranks the models.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from estimates.core.arrays import Flags, Floats
from estimates.core.errors import CannotEstimateError

MODELS = ("linear", "through-origin", "log", "average")
AVERAGED_YEARS = 5
FEWEST_PAIRS = 4
RANKING_YEARS = 20
FEWEST_RANKING_YEARS = 3
FEWEST_PAST_ERRORS = 5


@dataclass(frozen=True)
class Forecasts:
    """One model's forecast of each year; NaN where the earlier years do not support one.

    `centre` and `se` describe a new year's return, in logs if `in_logs`.
    """

    point: Floats
    centre: Floats
    se: Floats
    df: Floats
    intercept: Floats
    slope: Floats
    sigma: Floats
    in_logs: bool = False

    @property
    def se_in_fish(self) -> float:
        """Of the last year's forecast."""
        return float(self.se[-1] * (self.point[-1] if self.in_logs else 1))

    def line(self, younger: Floats) -> Floats:
        """What the last year's forecast would have been after other sibling returns."""
        if self.in_logs:
            to_mean = self.point[-1] / np.exp(self.centre[-1])
            return np.asarray(to_mean * np.exp(self.intercept[-1]) * younger ** self.slope[-1])
        return np.asarray(np.maximum(self.intercept[-1] + self.slope[-1] * younger, 0))

    def interval(self, level: float) -> tuple[float, float] | None:
        """The prediction interval for the last year; None if the past shows no scatter."""
        if not (self.df[-1] >= 1 and self.se[-1] > 0):
            return None
        reach = stdtrit(self.df[-1], 0.5 + level / 2) * self.se[-1]
        limits = self.centre[-1] + np.array([-reach, reach])
        lower, upper = np.exp(limits) if self.in_logs else np.maximum(limits, 0)
        return float(lower), float(upper)


@dataclass(frozen=True)
class AgeForecast:
    """`errors` holds each usable model's mean absolute error over the same `years_scored`."""

    model: str
    by_model: Mapping[str, Forecasts]
    errors: Mapping[str, float]
    years_scored: int
    points: Floats

    @property
    def chosen(self) -> Forecasts:
        return self.by_model[self.model]


@dataclass(frozen=True)
class RunForecast:
    run: float
    se: float | None
    interval: tuple[float, float] | None
    by_age: Mapping[str, AgeForecast]
    past_forecasts: Floats
    past_runs: Floats
    scored: Flags


def regress(younger: Floats, older: Floats, model: str) -> Forecasts:
    """Least squares of `older` on `younger`, the same brood's return a year before.

    The log model's point is the mean: the median times exp(σ²/2), σ² by maximum likelihood.
    """
    in_logs, has_intercept = model == "log", model != "through-origin"
    x, y = younger, older
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if in_logs:
            x, y = (np.log(np.where(count > 0, count, np.nan)) for count in (x, y))
        fitted_on = np.tri(x.size, k=-1, dtype=bool) & np.isfinite(x + y)
        n = fitted_on.sum(axis=1)
        mean_x, mean_y = (np.where(fitted_on, v, 0).sum(axis=1) / n * has_intercept for v in (x, y))
        dx = np.where(fitted_on, x - mean_x[:, None], 0)
        dy = np.where(fitted_on, y - mean_y[:, None], 0)
        spread = (dx**2).sum(axis=1)
        usable = (n >= FEWEST_PAIRS) & (spread > 1e-9)
        slope = np.where(usable, (dx * dy).sum(axis=1) / spread, np.nan)
        df = n - 1.0 - has_intercept
        squares = ((dy - slope[:, None] * dx) ** 2).sum(axis=1)
        sigma = np.sqrt(squares / df)
        centre = mean_y + slope * (x - mean_x)
        se = sigma * np.sqrt(1 + has_intercept / n + (x - mean_x) ** 2 / spread)
        point = np.exp(centre + squares / n / 2) if in_logs else np.maximum(centre, 0)
    return Forecasts(point, centre, se, df, mean_y - slope * mean_x, slope, sigma, in_logs)


def recent_average(counts: Floats) -> Forecasts:
    """The mean of the last five known returns."""
    earlier = np.tri(counts.size, k=-1, dtype=bool) & np.isfinite(counts)
    recent = _last(earlier, AVERAGED_YEARS)
    n = recent.sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.where(recent, counts, 0).sum(axis=1) / n
        sigma = np.sqrt((np.where(recent, counts - mean[:, None], 0) ** 2).sum(axis=1) / (n - 1))
        se = sigma * np.sqrt(1 + 1 / n)
    return Forecasts(mean, mean, se, n - 1.0, mean, np.zeros_like(mean), sigma)


def forecast_age(counts: Floats, younger: Floats | None, model: str) -> AgeForecast:
    """Forecast each year of one age. `best` is chosen afresh for each, on the errors before it."""
    by_model = {} if younger is None else {m: regress(younger, counts, m) for m in MODELS[:-1]}
    by_model["average"] = recent_average(counts)
    names = list(by_model)
    points = np.array([forecasts.point for forecasts in by_model.values()])
    usable = np.isfinite(points)

    # A year's contenders are scored on the same earlier years: those that all of them forecast.
    misses = np.abs(points - counts)
    all_forecast = ~(usable[:, :, None] & ~np.isfinite(misses)[:, None, :]).any(axis=0)
    scored = _last(np.tri(counts.size, k=-1, dtype=bool) & all_forecast, RANKING_YEARS)
    years_scored = scored.sum(axis=1)
    errors = np.where(np.isfinite(misses), misses, 0) @ scored.T / np.maximum(years_scored, 1)
    ranked = years_scored >= FEWEST_RANKING_YEARS

    choice = np.full(counts.size, names.index("average"))
    preferred = "linear" if model == "best" else model
    if preferred in names:
        choice[usable[names.index(preferred)]] = names.index(preferred)
    if model == "best":
        choice = np.where(ranked, np.where(usable, errors, np.inf).argmin(axis=0), choice)

    contenders = np.flatnonzero(usable[:, -1])
    return AgeForecast(
        model=names[choice[-1]],
        by_model={names[i]: by_model[names[i]] for i in contenders},
        errors={names[i]: float(errors[i, -1]) for i in contenders if ranked[-1]},
        years_scored=int(years_scored[-1]),
        points=points[choice, np.arange(counts.size)],
    )


def forecast_run(
    returns: Mapping[str, Floats],
    siblings: Mapping[str, str | None],
    *,
    model: str = "best",
    discount: float = 0.0,
    level: float = 0.95,
) -> RunForecast:
    """The run in the year after the last of `returns`, summed over the ages in `siblings`.

    `siblings` names, for each age, the one that is a sea-year younger. Ages err together, so the
    interval comes from the past errors of their sum and not from the ages' own intervals.
    """
    by_age = {}
    for age, sibling in siblings.items():
        if not np.isfinite(returns[age]).any():
            raise CannotEstimateError(f"There is no earlier return of age {age} to forecast from.")
        younger = np.append(np.nan, returns[sibling]) if sibling and sibling in returns else None
        by_age[age] = forecast_age(np.append(returns[age], np.nan), younger, model)

    totals = (1 - discount) * np.sum([forecast.points for forecast in by_age.values()], axis=0)
    run, past_forecasts = float(totals[-1]), totals[:-1]
    past_runs = np.sum([returns[age] for age in by_age], axis=0)
    # The first years' forecasts are bare averages, and say nothing of the regressions' errors.
    mature = np.cumsum(np.isfinite(past_runs)) > FEWEST_PAIRS + 1
    scored = _last(mature & (past_forecasts > 0) & (past_runs > 0), RANKING_YEARS)

    if scored.sum() >= FEWEST_PAST_ERRORS:
        log_errors = np.log(past_runs[scored] / past_forecasts[scored])
        spread, df = float(np.sqrt(np.mean(log_errors**2))), float(scored.sum())
    else:
        spread, df = _spread_if_ages_err_together(list(by_age.values()))
    if not (run > 0 and np.isfinite(spread)):
        return RunForecast(run, None, None, by_age, past_forecasts, past_runs, scored)
    factor = float(np.exp(stdtrit(df, 0.5 + level / 2) * spread))
    interval = (run / factor, run * factor)
    return RunForecast(run, run * spread, interval, by_age, past_forecasts, past_runs, scored)


def _spread_if_ages_err_together(ages: list[AgeForecast]) -> tuple[float, float]:
    """The log SD of the sum and its degrees of freedom, for a record too short to show them."""
    fits = [age.chosen for age in ages]
    total = sum(fit.point[-1] for fit in fits)
    if total == 0:
        return np.nan, np.nan
    se = sum(fit.se_in_fish for fit in fits)
    largest = max(fits, key=lambda fit: fit.point[-1])
    return float(np.sqrt(np.log1p((se / total) ** 2))), float(largest.df[-1])


def _last(flags: Flags, count: int) -> Flags:
    """Keep the last `count` flags that are set, along the last axis."""
    from_the_end = np.cumsum(flags[..., ::-1], axis=-1)[..., ::-1]
    return flags & (from_the_end <= count)
