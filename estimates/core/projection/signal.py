"""What one signal, such as an index site or the counts, says about the run.

    amount so far = season total × share passed by today
    log season total = slope × log run + log catchability

The two links are learned apart. Catchability comes from whole seasons, where timing cannot blur
it. The share comes from past seasons on the same dates, on a logit scale, given how much of the
amount came in the last few days (a run that is tailing off is further along) and the size of the
run (on some rivers large runs come late).

Each link is one of `drift`'s dynamic linear models, with log runs measured from the first year's:

    catchability    Y = log season total    covariate: the log run
    timing          Y = logit share         covariates: the log recent share, and the log run

Their one-step forecasts, as functions of this year's unknown log run, give its likelihood. That
step is not in West and Harrison. It takes the two errors as independent, replaces each forecast by
the t on `student.DF` degrees of freedom with the same 80% range, and takes the recent share as a
fixed covariate although it is worked out from the amount.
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
    DIFFUSE_LEVEL_SD,
    PRIOR_DF,
    SCALE_MULTIPLES,
    Prediction,
    Prior,
    VarianceComponents,
    predict_each_year,
)
from estimates.core.projection.old_names import keep_old_names
from estimates.core.projection.preseason import Expectation, Preseason

# Added to every amount, as a share of the season's total, so that none has the logarithm of zero.
OFFSET = 0.005
RECENT_DAYS = 5
# The prior scale of the logit of the share once the run's lateness is known.
SHIFTED_LOGIT_SCALE = 0.35

_CATCHABILITY_MODELS = tuple(
    VarianceComponents(
        level_variance, ar_variance, ar_coefficient, intervention_variance=intervention
    )
    for level_variance, (ar_variance, ar_coefficient), intervention in product(
        (0.003, 0.05, 0.3, 1.5), ((0.1, 0.5), (0.4, 0.5), (0.8, 0.7)), (2, 25)
    )
)
# How a season's total is tied to the run. An index's slope is under 1, as nets fill up.
INDEX = Prior(
    _CATCHABILITY_MODELS, scale=0.3, slopes=((0.9, 0.35),), scale_multiples=SCALE_MULTIPLES
)
NEARLY_ALL_COUNTED = Prior(
    _CATCHABILITY_MODELS, scale=0.04, slopes=((1, 0.04),), scale_multiples=SCALE_MULTIPLES
)
ALL_COUNTED = Prior(_CATCHABILITY_MODELS[:1], scale=0.001, slopes=((1, 0),), level_sd=0)
TAGGED = Prior(_CATCHABILITY_MODELS[:1], scale=0.1, slopes=((1, 0),), level_sd=0.1)

TIMING = Prior(
    tuple(
        VarianceComponents(level_variance, ar_variance, ar_coefficient=0.5)
        for level_variance, ar_variance in product((0.001, 0.02), (0.1, 0.5))
    ),
    scale=0.5,
    slopes=((-0.5, 0.6), (0, 0.3)),  # on the log recent share, and on the log run
    scale_multiples=SCALE_MULTIPLES,
)
EARLY_SCALE = 0.1  # added to that scale for each logit short of half the run

# The timing error is integrated over these cells, in units of its scale.
_EDGES = 1.5 * np.sinh(np.linspace(-3.7, 3.7, 61))[:, None]
_CELL_PROBABILITIES = np.diff(student.cdf(_EDGES[:, 0]))


@dataclass(frozen=True)
class Signal:
    """A signal's finished seasons. Their totals are the sums of their days unless given."""

    seasons: Mapping[int, Floats]
    link: Prior = INDEX
    changes: Collection[int] = ()
    totals: Mapping[int, float] | None = None
    counts_fish: bool = False  # and so may count the very fish that another signal does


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
        # Net counts may be negative, but no fewer than none have come.
        return cls(max(series.total, 0), series.first, series.last, max(float(recent), 0), se)


@dataclass(frozen=True)
class Evidence:
    """A reading, with what past seasons lead one to expect of it at any size of run."""

    reading: Reading
    catchability: Prediction
    timing: Prediction
    reference: float  # the log run from which both predictions measure
    offset: float  # `OFFSET` of the expected season total, in the amount's units
    log_recent_share: float  # the log of the last few days' part of the amount
    earlier: list[Floats] = field(repr=False)  # the signal's past seasons
    usual_share: float
    # Past years' standardised one-step forecast errors.
    catchability_errors: Mapping[int, float] = field(repr=False)
    timing_errors: Mapping[int, float] = field(repr=False)
    counts_fish: bool = False

    @property
    def likelihood_power(self) -> float:
        """The power to which the likelihood is raised.

        It runs from 0 before the fish usually come, when the amount is all offset, to 1.
        """
        return (self.usual_share / (self.usual_share + OFFSET)) ** 2

    def likelihood(self, log_runs: Floats) -> tuple[Floats, Floats]:
        """At each run, the density of the log amount and the chance of a smaller amount.

        With u the standardised timing error, and z(u) the standardised catchability error that the
        amount then implies, they are ∫ t(u) t(z(u)) / scale du and ∫ t(u) T(z(u)) du, where t and T
        are Student's density and distribution function. Both are summed over cells of u.
        """
        expected, scale = self._log_total(log_runs)
        logit_share, logit_scale = self._logit_share(log_runs)
        errors = (self._implied_log_total(logit_share + logit_scale * _EDGES) - expected) / scale
        # Each cell takes the mean density across it, which holds however tight the link is.
        upper = errors[:-1]
        lower = np.minimum(errors[1:], upper - 1e-3)
        below_upper, below_lower = student.cdf(upper), student.cdf(lower)
        density = _CELL_PROBABILITIES @ ((below_upper - below_lower) / (upper - lower)) / scale
        return np.maximum(density, 1e-30), _CELL_PROBABILITIES @ (below_upper + below_lower) / 2

    def spreads(self, log_run: float) -> tuple[float, float]:
        """The scales of the errors from timing and from catchability, linearised in the log run."""
        at = np.array([log_run])
        logit_share, logit_scale = self._logit_share(at)
        late, early = self._implied_log_total(logit_share + logit_scale * np.array([-1, 1]))
        timing = max(float(late - early) / 2, 1e-4)
        return timing / self._slope, float(self._log_total(at)[1][0]) / self._slope

    def implied_log_run(self, near: float) -> float:
        """The log run from this signal alone, by one linear step from the log run `near`."""
        at = np.array([near])
        miss = self._implied_log_total(self._logit_share(at)[0]) - self._log_total(at)[0]
        return near + float(miss[0]) / self._slope

    def if_late(self, days: float) -> "Evidence":
        """The same reading if the run's mean date is known to be so many days later than usual.

        Each past season is moved to that date, and what they had passed by today is the share.
        Its logit has the conjugate t forecast for a normal sample of unknown mean and variance.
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
        df = PRIOR_DF + len(shares) - 1
        variance = (PRIOR_DF * SHIFTED_LOGIT_SCALE**2 + len(shares) * shares.var()) / df
        covariance = np.diag([variance * (1 + 1 / len(shares)), 0, 0])
        timing = Prediction(np.array([shares.mean(), 0, 0]), covariance, df, len(shares))
        return replace(self, timing=timing)

    @property
    def _slope(self) -> float:
        return max(float(self.catchability.coefficients[1]), 0.2)

    def _log_total(self, log_runs: Floats) -> tuple[Floats, Floats]:
        """Location and scale of the log season total, with the reading's own error added."""
        centre, scale = self.catchability.at(log_runs - self.reference)
        measured = self.reading.se / (self.reading.amount + self.offset)
        scale = np.hypot(scale * student.matching_scale(self.catchability.df), measured)
        return centre + self.reference, scale

    def _logit_share(self, log_runs: Floats) -> tuple[Floats, Floats]:
        """Location and scale of the logit of the share passed."""
        centre, scale = self.timing.at(self.log_recent_share, log_runs - self.reference)
        return centre, scale * student.matching_scale(self.timing.df)

    def _implied_log_total(self, logit_share: Floats) -> Floats:
        """log(amount / share). The offset is taken off again, except where it is all there is."""
        share = np.maximum(expit(logit_share), 1e-9) * (1 + OFFSET)
        padded = self.reading.amount + self.offset
        return np.asarray(np.log(padded / share - self.offset * self.reading.amount / padded))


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
        self.catchability = _Forecasts(signal.link, observed, self.years, signal.changes)
        self._timings: dict[tuple[int, int], _Forecasts] = {}

    def evidence(self, year: int, reading: Reading, prior: Expectation | None) -> Evidence | None:
        """None if no earlier season ties this signal to a run, or the fish are not due yet."""
        earlier = [self.signal.seasons[past] for past in self.past[self.past < year]]
        if not earlier:
            return None
        catchability = self.catchability.predictions[year]
        if not catchability.years and self.signal.link.level_sd >= DIFFUSE_LEVEL_SD:
            return None
        curve = usual_curve(earlier)
        usual = share_between(curve, reading.first, reading.last)
        if usual < OFFSET / 2 or (prior is None and reading.amount <= 0):
            return None
        reference = self.preseason.reference
        total = reading.amount / usual
        if prior is not None:
            total = float(np.exp(reference + catchability.at(prior.centre - reference)[0]))
        offset = OFFSET * total
        # Seasons that open a day or two apart can share one fit.
        first = reading.first if curve[: reading.first].sum() > OFFSET else 0
        timing = self._timing(first, reading.last)
        if reading.recent is None:
            usual_recent = [row[1] for past, row in timing.observed.items() if past < year]
            log_recent_share = float(np.mean(usual_recent))
        else:
            log_recent_share = float(np.log((reading.recent + offset) / (reading.amount + offset)))
        return Evidence(
            replace(reading, first=first),
            catchability,
            timing.predictions[year],
            reference,
            offset,
            log_recent_share,
            earlier,
            usual,
            self.catchability.errors_before(year),
            timing.errors_before(year),
            self.signal.counts_fish,
        )

    def _timing(self, first: int, last: int) -> "_Forecasts":
        if (first, last) not in self._timings:
            observed = {}
            for year, daily in self.signal.seasons.items():
                shares = daily[first : last + 1] / daily.sum()
                share, recent = max(float(shares.sum()), 0), max(shares[-RECENT_DAYS:].sum(), 0)
                log_recent_share = np.log((recent + OFFSET) / (share + OFFSET))
                observed[year] = [_logit_of(share), log_recent_share, self._log_run(year)]
            # A run's first days vary most. The oldest season says how early in the run this is.
            scale = TIMING.scale + EARLY_SCALE * max(-observed[min(observed)][0], 0)
            self._timings[first, last] = _Forecasts(
                replace(TIMING, scale=scale), observed, self.years
            )
        return self._timings[first, last]

    def _log_run(self, year: int) -> float:
        """A season with no final run still tells of timing; its expected run stands in."""
        if year in self.preseason.log_runs:
            return self.preseason.log_runs[year] - self.preseason.reference
        expected = self.preseason.from_history(year)
        return expected.centre - self.preseason.reference if expected else 0.0


class _Forecasts:
    """A drifting regression's one-step forecasts, and their standardised errors."""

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
    """The logit, offset so that it is finite at shares of 0 and 1. Net counts may pass either."""
    share = min(max(share, 0), 1)
    return float(logit((share + OFFSET) / (1 + OFFSET) ** 2))


keep_old_names(__name__)
