"""An index of spawners from peak counts, and its calibration against known escapements."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.special import stdtr, stdtrit

from estimates.core.arrays import Flags, Floats
from estimates.core.errors import CannotEstimateError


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
