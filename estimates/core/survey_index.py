"""An index of spawners from peak counts, and its calibration against known escapements."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.special import fdtr, stdtr, stdtrit

from estimates.core.arrays import Flags, Floats
from estimates.core.errors import CannotEstimateError

FEWEST_COMPLETE_YEARS = 3
FEWEST_ALIKE = 4
ALIKE = 0.015  # SD of log ratios: no survey sees the same share so exactly, year after year
ROUNDING = 0.002
BY_CHANCE = 0.01


def impute(table: Floats) -> Floats:
    """Fill each NaN with row total × column total ÷ grand total, as it settles (Brown 1974).

    The settled table is the fit of row effect × column effect to the known cells, which is found
    here directly. A cell stays NaN where the known ones do not tie its row to its column.
    """
    known = ~np.isnan(table)
    counts = np.nan_to_num(table)
    rows, columns = counts.sum(axis=1), counts.sum(axis=0)
    column_effect = np.ones(table.shape[1])
    fitted = counts
    for _ in range(20_000):
        row_effect = _ratio(rows, known @ column_effect)
        column_effect = _ratio(columns, row_effect @ known)
        previous, fitted = fitted, np.outer(row_effect, column_effect)
        if np.allclose(fitted, previous, rtol=1e-10, atol=1e-9):
            break
    return np.where(known, table, np.where(_determined(table), fitted, np.nan))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)


def _determined(table: Floats) -> Flags:
    """Where the known cells put a bound on the fit.

    A known cell leads from its row to its column, and back if it holds fish. A missing cell is
    bounded when its row leads to its column by such steps.
    """
    height, width = table.shape
    steps = np.block(
        [[np.zeros((height, height)), ~np.isnan(table)], [(table > 0).T, np.zeros((width, width))]]
    )
    return np.isfinite(shortest_path(steps, unweighted=True)[:height, height:])


@dataclass(frozen=True)
class ImputationError:
    log_sd: float
    years: int


def imputation_error(table: Floats, missing: Flags) -> ImputationError | None:
    """How far off the index is when the `missing` columns are hidden in each complete year.

    None with too few complete years to tell.
    """
    complete = table[~np.isnan(table).any(axis=1)]
    complete = complete[complete[:, ~missing].sum(axis=1) > 0]
    if len(complete) < FEWEST_COMPLETE_YEARS:
        return None
    seen, whole = complete[:, ~missing].sum(axis=1), complete.sum(axis=1)
    usual_share = (seen.sum() - seen) / (whole.sum() - whole)
    errors = np.log(seen / usual_share / whole)
    return ImputationError(float(np.sqrt(np.mean(errors**2))), len(complete))


@dataclass(frozen=True)
class Calibration:
    """Escapement per fish of the index: the geometric mean of the years' ratios."""

    factor: float
    log_sd: float | None  # of the years' ratios; None with a single year
    years: int

    def factor_se(self) -> float | None:
        return None if self.log_sd is None else self.factor * self.log_sd / self.years**0.5

    def factor_interval(self, level: float) -> tuple[float, float] | None:
        return self._around(self.factor, 1 / self.years, level)

    def escapement_se(self, index: float) -> float | None:
        if self.log_sd is None:
            return None
        return float(index * self.factor * self.log_sd * np.sqrt(1 + 1 / self.years))

    def escapement_interval(self, index: float, level: float) -> tuple[float, float] | None:
        """A prediction interval: one year's ratio strays from the mean as the others' did."""
        return self._around(index * self.factor, 1 + 1 / self.years, level)

    def with_imputation(
        self, index: float, error: ImputationError, level: float
    ) -> tuple[float, float, float] | None:
        """The SE and the interval of an escapement whose index is itself partly imputed."""
        if not self.log_sd:
            return None
        parts = np.array([self.log_sd**2 * (1 + 1 / self.years), error.log_sd**2])
        degrees = parts.sum() ** 2 / (parts**2 / [self.years - 1, error.years]).sum()
        fish, log_sd = index * self.factor, float(np.sqrt(parts.sum()))
        reach = float(np.exp(stdtrit(degrees, (1 + level) / 2) * log_sd))
        return fish * log_sd, fish / reach, fish * reach

    def _around(self, value: float, variances: float, level: float) -> tuple[float, float] | None:
        if self.log_sd is None:
            return None
        reach = stdtrit(self.years - 1, (1 + level) / 2) * self.log_sd * np.sqrt(variances)
        return float(value * np.exp(-reach)), float(value * np.exp(reach))


def calibrate(index: Floats, escapement: Floats) -> Calibration:
    if not len(index) or (index <= 0).any() or (escapement <= 0).any():
        raise CannotEstimateError(
            "Calibrating an index needs a year with fish in both the index and the escapement."
        )
    ratios = np.log(escapement / index)
    log_sd = float(ratios.std(ddof=1)) if len(ratios) > 1 else None
    return Calibration(float(np.exp(ratios.mean())), log_sd, len(ratios))


def expanded_from_index(index: Floats, escapement: Floats) -> Flags:
    """The stretch of years whose escapement looks like the index times one fixed factor.

    Agencies often carry such figures in a series of escapements, unmarked. Their ratios must be
    nearly constant, and far steadier than the other years' (an F test, allowing for the search).
    """
    ratios, years = np.log(escapement / index), np.arange(len(index))
    stretches = [
        (years >= first) & (years < first + length)
        for length in range(FEWEST_ALIKE, len(years) - 1)
        for first in range(len(years) - length + 1)
    ]
    found, least = np.zeros(len(years), dtype=bool), BY_CHANCE / max(len(years), 1)
    for within in stretches:
        own, others = ratios[within].var(ddof=1), ratios[~within].var(ddof=1)
        if own < ALIKE**2 < others:
            own = max(own, ROUNDING**2)
            p = fdtr(within.sum() - 1, (~within).sum() - 1, own / others)
            if p <= least:
                found, least = within, p
    return found


@dataclass(frozen=True)
class Proportionality:
    """The t test that b = 1 in escapement = a·index^b."""

    exponent: float
    se: float
    statistic: float
    df: int
    p: float


def proportionality(index: Floats, escapement: Floats) -> Proportionality | None:
    """None with under three years, or with no scatter to test against."""
    x, y = np.log(index), np.log(escapement)
    x, y = x - x.mean(), y - y.mean()
    df = len(x) - 2
    if df < 1 or x @ x < 1e-12:
        return None
    exponent = float(x @ y / (x @ x))
    se = float(np.sqrt(((y - exponent * x) ** 2).sum() / df / (x @ x)))
    if se < 1e-9:
        return None
    statistic = (exponent - 1) / se
    return Proportionality(exponent, se, statistic, df, float(2 * stdtr(df, -abs(statistic))))
