"""The stratified Petersen estimate by maximum likelihood (Darroch 1961; Plante and others 1998).

Fish of release stratum i go unmarked with odds β_i, so if θ_ij marked fish of that stratum are
expected in recovery stratum j, Σ_i β_i θ_ij unmarked ones are. With more release strata than
recovery strata the two events swap roles.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import chdtrc, xlogy

from estimates.core.arrays import Floats
from estimates.core.consistency import Comparison
from estimates.core.errors import CannotEstimateError
from estimates.core.petersen import chapman

THIN_STRATUM = 10  # recaptures
_NO_UNMARKED = 1e-6  # odds this small mean that every fish of the stratum was caught

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Table:
    """Recaptures by release stratum (rows) and recovery stratum (columns), with their margins."""

    marked: Floats
    inspected: Floats
    recaptures: Floats

    @property
    def pooled_abundance(self) -> float:
        margins = self.marked, self.inspected, self.recaptures
        return chapman(*(float(counts.sum()) for counts in margins))

    def transposed(self) -> "Table":
        return Table(self.inspected, self.marked, self.recaptures.T)

    def pooled(self, rows: Groups, columns: Groups) -> "Table":
        left, right = _summing(rows, len(self.marked)), _summing(columns, len(self.inspected))
        return Table(left @ self.marked, right @ self.inspected, left @ self.recaptures @ right.T)


@dataclass(frozen=True)
class Fit:
    """`strata` are those of release, or of recovery where `by_recovery` is set."""

    abundance: float
    se: float
    strata: Floats
    strata_se: Floats
    by_recovery: bool
    on_boundary: bool
    goodness_of_fit: Comparison | None


@dataclass(frozen=True)
class Pooling:
    """The original strata that make up each row and each column."""

    rows: Groups
    columns: Groups


def darroch(table: Table) -> Fit:
    """The stratified estimate, refused where the table cannot support one."""
    if (table.recaptures.sum(axis=1) > table.marked + 1e-9).any():
        raise CannotEstimateError("A release stratum has more recaptures than marked fish.")
    if (table.recaptures.sum(axis=0) > table.inspected + 1e-9).any():
        raise CannotEstimateError("A recovery stratum has more recaptures than inspected fish.")
    if np.linalg.matrix_rank(table.recaptures) < min(table.recaptures.shape):
        raise _refusal(table, "the recaptures cannot tell the strata apart (a singular table)")
    fit = maximum_likelihood(table)
    square = len(table.marked) == len(table.inspected)
    if fit.on_boundary or (square and (_exact_odds(table.transposed()) < -1e-9).any()):
        raise _refusal(table, "it would give a stratum a negative number of uncaught fish")
    return fit


def _refusal(table: Table, reason: str) -> CannotEstimateError:
    return CannotEstimateError(
        f"There is no stratified estimate because {reason}; "
        f"the pooled estimate (method=chapman) is {table.pooled_abundance:,.0f}."
    )


def maximum_likelihood(table: Table) -> Fit:
    """The fit with capture probabilities held to at most 1, even if it rests on that limit."""
    by_recovery = len(table.marked) > len(table.inspected)
    if by_recovery:
        table = table.transposed()
    unmarked = table.inspected - table.recaptures.sum(axis=0)
    odds = _fit_odds(table, unmarked)
    expected, _ = _expected_recaptures(odds, table.recaptures, unmarked)
    free = odds > _NO_UNMARKED

    marked = table.marked - table.recaptures.sum(axis=1) + expected.sum(axis=1)
    spread = odds * (1 + odds)
    information = (expected / np.maximum(spread @ expected, 1e-12)) @ expected.T
    covariance = np.zeros_like(information)
    covariance[np.ix_(free, free)] = np.linalg.pinv(information[np.ix_(free, free)])
    covariance = covariance * np.outer(marked, marked) - np.diag(marked * spread)
    strata = marked * (1 + odds)
    return Fit(
        abundance=float(strata.sum()),
        se=float(np.sqrt(max(covariance.sum(), 0))),
        strata=strata,
        strata_se=np.sqrt(np.maximum(covariance.diagonal(), 0)),
        by_recovery=by_recovery,
        on_boundary=not free.all(),
        goodness_of_fit=_goodness_of_fit(table.recaptures, unmarked, expected, odds),
    )


def _exact_odds(table: Table) -> Floats:
    """Darroch's solution for a square table, and the least-squares one otherwise."""
    unmarked = table.inspected - table.recaptures.sum(axis=0)
    return np.asarray(np.linalg.lstsq(table.recaptures.T, unmarked)[0], dtype=float)


def _fit_odds(table: Table, unmarked: Floats) -> Floats:
    recaptures = table.recaptures
    exact = _exact_odds(table)
    if (exact > 0).all() and np.allclose(exact @ recaptures, unmarked):
        return exact
    scale = max(unmarked.sum() / recaptures.sum(), _NO_UNMARKED)

    def deviance(relative: Floats) -> tuple[float, Floats]:
        odds = relative * scale
        expected, excess = _expected_recaptures(odds, recaptures, unmarked)
        fitted = odds @ expected
        fit = (xlogy(recaptures, expected) - expected).sum() + (
            xlogy(unmarked, fitted) - fitted
        ).sum()
        return -float(fit), -scale * (expected @ excess)

    strata = len(recaptures)
    found = scipy.optimize.minimize(
        deviance,
        np.ones(strata),
        jac=True,
        method="L-BFGS-B",
        bounds=[(_NO_UNMARKED / 10 / scale, None)] * strata,
        options={"ftol": 1e-15, "gtol": 1e-7},
    )
    return np.asarray(found.x * scale)


def _expected_recaptures(
    odds: Floats, recaptures: Floats, unmarked: Floats
) -> tuple[Floats, Floats]:
    """The θ that maximise the likelihood for given odds, and each column's λ.

    They are θ_ij = m_ij / (1 − β_i λ_j), where λ_j is the relative excess of unmarked fish over
    their expectation. Each λ_j is the root of an increasing function, found by bisection.
    """
    column = odds[:, None]
    low = np.full(len(unmarked), -1.0)
    high = np.full(len(unmarked), (1 - 1e-12) / odds.max())
    for _ in range(60):
        excess = (low + high) / 2
        too_high = (1 + excess) * (odds @ (recaptures / (1 - column * excess))) > unmarked
        low, high = np.where(too_high, low, excess), np.where(too_high, excess, high)
    expected = recaptures / (1 - column * low)
    # Unmarked fish that no recapture explains are put down to the least marked stratum.
    unexplained = np.where(low > 0, unmarked / (1 + np.abs(low)) - odds @ expected, 0)
    expected[odds.argmax()] += np.maximum(unexplained, 0) / odds.max()
    return expected, low


def _goodness_of_fit(
    recaptures: Floats, unmarked: Floats, expected: Floats, odds: Floats
) -> Comparison | None:
    df = recaptures.shape[1] - recaptures.shape[0]
    if df == 0:
        return None
    observed, fitted = np.vstack([recaptures, unmarked]), np.vstack([expected, odds @ expected])
    used = fitted > 1e-9
    statistic = float(((observed - fitted)[used] ** 2 / fitted[used]).sum())
    return Comparison(statistic, df, float(chdtrc(df, statistic)))


def groups_from_labels(labels: Sequence[int]) -> Groups:
    """Strata with the same label go together: 1, 1, 2 pools the first two of three."""
    return tuple(
        tuple(at for at, label in enumerate(labels) if label == group)
        for group in dict.fromkeys(labels)
    )


def pool_automatically(table: Table, ordered_columns: bool = True) -> Pooling:
    """Pool thin strata, and then the most alike, until the table supports an estimate.

    Only neighbours are pooled, unless the columns are places and so have no order. Strata that
    are not thin are never pooled below two by two: that would pass off the pooled estimate as a
    stratified one.
    """
    pooling = Pooling(
        groups_from_labels(range(len(table.marked))),
        groups_from_labels(range(len(table.inspected))),
    )
    while True:
        pooled = table.pooled(pooling.rows, pooling.columns)
        counts = pooled.recaptures
        rows, columns = counts.shape
        by_row, by_column = counts.sum(axis=1), counts.sum(axis=0)
        if rows > 1 and by_row.min() < THIN_STRATUM:
            merge_rows, thin = True, int(by_row.argmin())
        elif columns > 1 and by_column.min() < THIN_STRATUM:
            merge_rows, thin = False, int(by_column.argmin())
        elif max(rows, columns) <= 2 or min(rows, columns) == 1 or _supports_estimate(pooled):
            return pooling
        else:
            merge_rows, thin = rows >= columns, None
        if merge_rows:
            pooling = Pooling(_merge(pooling.rows, counts, thin, True), pooling.columns)
        else:
            pooling = Pooling(
                pooling.rows, _merge(pooling.columns, counts.T, thin, ordered_columns)
            )


def _supports_estimate(table: Table) -> bool:
    try:
        darroch(table)
    except CannotEstimateError:
        return False
    return True


def _merge(groups: Groups, counts: Floats, thin: int | None, ordered: bool) -> Groups:
    """Join the two strata whose recaptures are spread most alike; one is `thin`, if given."""
    profiles = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-12)
    pairs = [
        (first, second)
        for second in range(len(groups))
        for first in range(second)
        if (not ordered or second - first == 1) and thin in (None, first, second)
    ]
    first, second = min(pairs, key=lambda p: float(np.abs(profiles[p[0]] - profiles[p[1]]).sum()))
    merged = list(groups)
    merged[first] += merged.pop(second)
    return tuple(merged)


def _summing(groups: Groups, strata: int) -> Floats:
    return np.array([[stratum in group for stratum in range(strata)] for group in groups], float)
