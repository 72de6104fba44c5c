"""What one signal, such as an index site or the counts, says about the run.

    amount so far = season total × share passed by today
    log season total = slope × log run + log catchability

The two links are learned apart. Catchability comes from whole seasons, where timing cannot blur
it. The share comes from past seasons on the same dates, on a logit scale, given how much of the
amount came in the last few days (a run that is tailing off is further along) and the size of the
run (on some rivers large runs come late).
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from scipy.special import expit, logit

from estimates.core.arrays import Floats
from estimates.core.projection import student
from estimates.core.projection.days import (
    USUAL_SEASONS,
    Series,
    mean_dates,
    share_between,
    usual_curve,
)
from estimates.core.projection.drift import (
    PRIOR_YEARS,
    SIZES,
    UNKNOWN_LEVEL,
    Pattern,
    Prediction,
    Prior,
    predict_each_year,
)
from estimates.core.projection.preseason import Expectation, Preseason

# Added to every amount, as a share of the season's total, so that none has the logarithm of zero.
TRACE = 0.005
RECENT_DAYS = 5
# How far the logit of the share is expected to stray once the run's lateness is known.
LEFT_AFTER_SHIFT = 0.35

_DRIFTS = tuple(
    Pattern(wander, spell, persistence, jump=jump)
    for wander, (spell, persistence), jump in product(
        (0.003, 0.05, 0.3, 1.5), ((0.1, 0.5), (0.4, 0.5), (0.8, 0.7)), (2, 25)
    )
)
# How a season's total is tied to the run.
INDEX = Prior(_DRIFTS, scale=0.3, slopes=((0.9, 0.35),), sizes=SIZES)  # under 1, as nets fill up
NEARLY_ALL_COUNTED = Prior(_DRIFTS, scale=0.04, slopes=((1, 0.04),), sizes=SIZES)
ALL_COUNTED = Prior(_DRIFTS[:1], scale=0.001, slopes=((1, 0),), level_sd=0)
TAGGED = Prior(_DRIFTS[:1], scale=0.1, slopes=((1, 0),), level_sd=0.1)

TIMING = Prior(
    tuple(Pattern(wander, spell, 0.5) for wander, spell in product((0.001, 0.02), (0.1, 0.5))),
    scale=0.5,
    slopes=((-0.5, 0.6), (0, 0.3)),  # the last few days' part of the amount, and the log run
    sizes=SIZES,
)
EARLY_SCALE = 0.1  # added to that scale for each logit short of half the run

# The timing error is integrated over these cells, in units of its scale.
_EDGES = 1.5 * np.sinh(np.linspace(-3.7, 3.7, 61))[:, None]
_CHANCES = np.diff(student.cdf(_EDGES[:, 0]))


@dataclass(frozen=True)
class Signal:
    """A signal's finished seasons. Their totals are the sums of their days unless given."""

    seasons: Mapping[int, Floats]
    link: Prior = INDEX
    changes: Collection[int] = ()
    totals: Mapping[int, float] | None = None


@dataclass(frozen=True)
class Reading:
    """A signal's amount from day `first` to day `last` of the season in hand."""

    amount: float
    first: int
    last: int
    recent: float | None = None  # the part of the amount that came in the last few days
    se: float = 0.0

    @classmethod
    def of(cls, series: Series) -> "Reading":
        recent = series.daily[max(series.last + 1 - RECENT_DAYS, 0) :].sum()
        se = float(np.sqrt(series.variance))
        return cls(series.total, series.first, series.last, float(recent), se)


@dataclass(frozen=True)
class Evidence:
    """A reading, with what past seasons lead one to expect of it at any size of run."""

    reading: Reading
    catchability: Prediction
    timing: Prediction
    reference: float  # the log run from which both predictions measure
    trace: float
    pace: float  # the log of the last few days' part of the amount
    earlier: list[Floats] = field(repr=False)  # the signal's past seasons
    usual_share: float
    # Past years' errors of prediction, in units of their scale.
    catchability_errors: Mapping[int, float] = field(repr=False)
    timing_errors: Mapping[int, float] = field(repr=False)

    @property
    def strength(self) -> float:
        """From 0 before the fish usually come, when the amount is all trace, to 1."""
        return (self.usual_share / (self.usual_share + TRACE)) ** 2

    def likelihood(self, log_runs: Floats) -> tuple[Floats, Floats]:
        """At each run, the density of the log amount and the chance of a smaller amount."""
        expected, scale = self._log_total(log_runs)
        centre, spread = self._logit_share(log_runs)
        errors = (self._implied_log_total(centre + spread * _EDGES) - expected) / scale
        # Each cell takes the mean density across it, which holds however tight the link is.
        upper = errors[:-1]
        lower = np.minimum(errors[1:], upper - 1e-3)
        below_upper, below_lower = student.cdf(upper), student.cdf(lower)
        density = _CHANCES @ ((below_upper - below_lower) / (upper - lower)) / scale
        return np.maximum(density, 1e-30), _CHANCES @ (below_upper + below_lower) / 2

    def spreads(self, log_run: float) -> tuple[float, float]:
        """The error, in the log run, that comes from timing and from catchability."""
        at = np.array([log_run])
        centre, spread = self._logit_share(at)
        late, early = self._implied_log_total(centre + spread * np.array([-1, 1]))
        timing = max(float(late - early) / 2, 1e-4)
        return timing / self._slope, float(self._log_total(at)[1][0]) / self._slope

    def implied_log_run(self, near: float) -> float:
        """The run that this signal points to by itself."""
        at = np.array([near])
        miss = self._implied_log_total(self._logit_share(at)[0]) - self._log_total(at)[0]
        return near + float(miss[0]) / self._slope

    def if_late(self, days: float) -> "Evidence":
        """The same reading if the run's mean date is known to be so many days later than usual.

        Each past season is moved to that date, and what they had passed by today is the share.
        """
        curves = [daily / daily.sum() for daily in self.earlier[-USUAL_SEASONS:]]
        dates = mean_dates(curves)
        window = self.reading.first, self.reading.last
        shares = np.array(
            [
                _logit_of(share_between(curve, *window, move))
                for curve, move in zip(curves, dates.mean() + days - dates, strict=True)
            ]
        )
        freedom = PRIOR_YEARS + len(shares) - 1
        variance = (PRIOR_YEARS * LEFT_AFTER_SHIFT**2 + len(shares) * shares.var()) / freedom
        covariance = np.diag([variance * (1 + 1 / len(shares)), 0, 0])
        timing = Prediction(np.array([shares.mean(), 0, 0]), covariance, freedom, len(shares))
        return replace(self, timing=timing)

    @property
    def _slope(self) -> float:
        return max(float(self.catchability.coefficients[1]), 0.2)

    def _log_total(self, log_runs: Floats) -> tuple[Floats, Floats]:
        centre, scale = self.catchability.at(log_runs - self.reference)
        measured = self.reading.se / (self.reading.amount + self.trace)
        scale = np.hypot(scale * student.matching_scale(self.catchability.freedom), measured)
        return centre + self.reference, scale

    def _logit_share(self, log_runs: Floats) -> tuple[Floats, Floats]:
        centre, scale = self.timing.at(self.pace, log_runs - self.reference)
        return centre, scale * student.matching_scale(self.timing.freedom)

    def _implied_log_total(self, logit_share: Floats) -> Floats:
        """The trace is taken off again, except where it is all that there is."""
        share = np.maximum(expit(logit_share), 1e-9) * (1 + TRACE)
        padded = self.reading.amount + self.trace
        return np.asarray(np.log(padded / share - self.trace * self.reading.amount / padded))


class Calibration:
    """A signal learned against past runs, for any year up to `last_year`."""

    def __init__(self, signal: Signal, preseason: Preseason, last_year: int) -> None:
        self.signal = signal
        self.preseason = preseason
        self.past = np.array(sorted(signal.seasons), dtype=int)
        self.years = range(min([last_year, *signal.seasons, *(signal.totals or ())]), last_year + 1)
        totals = signal.totals
        if totals is None:
            totals = {year: float(daily.sum()) for year, daily in signal.seasons.items()}
        reference = preseason.reference
        observed = {
            year: [np.log(total) - reference, preseason.log_runs[year] - reference]
            for year, total in totals.items()
            if year in preseason.log_runs and total > 0
        }
        self.catchability = _Learned(signal.link, observed, self.years, signal.changes)
        self._timings: dict[tuple[int, int], _Learned] = {}

    def evidence(self, year: int, reading: Reading, prior: Expectation | None) -> Evidence | None:
        """None if no earlier season ties this signal to a run, or the fish are not due yet."""
        earlier = [self.signal.seasons[past] for past in self.past[self.past < year]]
        if not earlier:
            return None
        catchability = self.catchability.predictions[year]
        if not catchability.years and self.signal.link.level_sd >= UNKNOWN_LEVEL:
            return None
        curve = usual_curve(earlier)
        usual = share_between(curve, reading.first, reading.last)
        if usual < TRACE / 2 or (prior is None and reading.amount <= 0):
            return None
        reference = self.preseason.reference
        total = reading.amount / usual
        if prior is not None:
            total = float(np.exp(reference + catchability.at(prior.centre - reference)[0]))
        trace = TRACE * total
        # Seasons that open a day or two apart can share one fit.
        first = reading.first if curve[: reading.first].sum() > TRACE else 0
        timing = self._timing(first, reading.last)
        if reading.recent is None:
            pace = float(np.mean([row[1] for past, row in timing.observed.items() if past < year]))
        else:
            pace = float(np.log((reading.recent + trace) / (reading.amount + trace)))
        return Evidence(
            replace(reading, first=first),
            catchability,
            timing.predictions[year],
            reference,
            trace,
            pace,
            earlier,
            usual,
            self.catchability.errors_before(year),
            timing.errors_before(year),
        )

    def _timing(self, first: int, last: int) -> "_Learned":
        if (first, last) not in self._timings:
            observed = {}
            for year, daily in self.signal.seasons.items():
                shares = daily[first : last + 1] / daily.sum()
                share, recent = float(shares.sum()), shares[-RECENT_DAYS:].sum()
                pace = np.log((recent + TRACE) / (share + TRACE))
                observed[year] = [_logit_of(share), pace, self._log_run(year)]
            # A run's first days vary most. The oldest season says how early in the run this is.
            scale = TIMING.scale + EARLY_SCALE * max(-observed[min(observed)][0], 0)
            self._timings[first, last] = _Learned(
                replace(TIMING, scale=scale), observed, self.years
            )
        return self._timings[first, last]

    def _log_run(self, year: int) -> float:
        """A season with no final run still tells of timing; its expected run stands in."""
        if year in self.preseason.log_runs:
            return self.preseason.log_runs[year] - self.preseason.reference
        expected = self.preseason.from_history(year)
        return expected.centre - self.preseason.reference if expected else 0.0


class _Learned:
    """A drifting regression's predictions, and how far off each was."""

    def __init__(
        self,
        prior: Prior,
        observed: Mapping[int, list[float]],
        years: range,
        changes: Collection[int] = (),
    ) -> None:
        self.observed = observed
        self.predictions = predict_each_year(prior, observed, years, changes)
        self._errors = {}
        for year, prediction in self.predictions.items():
            if year in observed and prediction.years:
                value, *covariates = observed[year]
                x = np.array([1, *covariates])
                error = value - x @ prediction.coefficients
                self._errors[year] = float(error / np.sqrt(x @ prediction.covariance @ x))

    def errors_before(self, year: int) -> dict[int, float]:
        return {past: error for past, error in self._errors.items() if past < year}


def _logit_of(share: float) -> float:
    return float(logit((share + TRACE) / (1 + TRACE) ** 2))
