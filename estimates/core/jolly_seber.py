"""An open population sampled on several occasions (Jolly 1965; Seber 1965).

Estimates are the bias-adjusted ones, and variances those of Pollock and others (1990). In the
arrays, NaN marks an occasion for which a quantity cannot be estimated.
"""

from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.errors import CannotEstimateError
from estimates.core.petersen import Abundance, chapman, chapman_variance


@dataclass(frozen=True)
class Summary:
    """Counts by occasion, along the last axis."""

    caught: Floats  # n
    marked: Floats  # m: of those caught, already marked
    released: Floats  # R: let go with a mark
    seen_again: Floats  # r: of those released, caught later
    missed: Floats  # z: caught before and after, but not now

    @classmethod
    def from_recaptures(cls, caught: Floats, released: Floats, recaptures: Floats) -> "Summary":
        """`recaptures[i, j]` counts fish caught on occasion j that were last caught on i."""
        marked, seen_again = recaptures.sum(axis=-2), recaptures.sum(axis=-1)
        missed = np.cumsum(seen_again - marked, axis=-1) - seen_again
        return cls(caught, marked, released, seen_again, missed)


@dataclass(frozen=True)
class Fit:
    """By occasion; survival and recruits refer to the interval that follows it."""

    marks: Floats
    marks_se: Floats
    abundance: Floats
    abundance_se: Floats
    survival: Floats
    survival_se: Floats
    recruits: Floats
    recruits_se: Floats


def _point_estimates(counts: Summary) -> tuple[Floats, Floats, Floats, Floats]:
    n, m, released = counts.caught, counts.marked, counts.released
    marks = m + (released + 1) * counts.missed / (counts.seen_again + 1)
    marks[..., -1] = np.nan
    abundance = np.maximum((n + 1) * marks / (m + 1), n)
    abundance[..., 0] = np.nan
    survival = _next(marks) / _positive(marks - m + released)
    return marks, abundance, survival, _next(abundance) - survival * (abundance - n + released)


def jolly_seber(counts: Summary) -> Fit:
    """Marks at large M, abundance N, survival φ and recruits B."""
    _check(counts)
    n, m, released = counts.caught, counts.marked, counts.released
    marks, abundance, survival, recruits = _point_estimates(counts)

    recovery = 1 / _positive(counts.seen_again) - 1 / _positive(released)
    at_large = marks - m + released
    unmarked = abundance - marks
    marks_variance = (marks - m) * at_large * recovery
    marks_error = marks_variance / _positive(marks) ** 2
    uncaught_error = np.where(marks > m, (marks - m) / _positive(at_large) * recovery, 0.0)
    fraction_variance = (abundance - n) * unmarked / _positive(m)
    abundance_variance = (
        abundance * (abundance - n) * at_large / _positive(marks) * recovery + fraction_variance
    )
    survival_variance = survival**2 * (
        _next(marks_error) + uncaught_error + (1 - survival) / _positive(_next(marks))
    )
    survivors = _next(abundance) - recruits
    recruits_variance = (
        recruits**2 * _next(marks_error)
        + uncaught_error * (survival * released * unmarked / _positive(marks)) ** 2
        + (abundance - n) * survivors * unmarked * (1 - survival) / _positive(abundance * at_large)
        + _next(fraction_variance)
        + survival**2 * fraction_variance
    )
    marks[0] = marks_variance[0] = np.nan
    return Fit(
        marks,
        _root(marks_variance),
        abundance,
        _root(abundance_variance),
        survival,
        _root(survival_variance),
        recruits,
        _root(recruits_variance),
    )


def first_abundance(counts: Summary) -> tuple[float, float]:
    """Chapman's estimate from the first two occasions, and its standard error."""
    first = float(counts.released[0]), float(counts.caught[1]), float(counts.marked[1])
    return chapman(*first), float(np.sqrt(chapman_variance(*first)))


def escapement(
    caught: Floats, released: Floats, recaptures: Floats, replicates: int, rng: np.random.Generator
) -> Abundance:
    """All the fish that entered: Chapman's N₁ plus the recruits from the second occasion on.

    Neighbouring recruitments share an estimate of abundance with opposite signs, so their
    variances do not add. The sum is bootstrapped instead.
    """
    counts = Summary.from_recaptures(caught, released, recaptures)
    _check(counts)
    empty = np.flatnonzero(counts.marked[1:-1] == 0)
    if len(empty):
        raise CannotEstimateError(
            f"No marked fish was caught on occasion {empty[0] + 2}, so the escapement has no upper "
            "bound: pool that occasion with a neighbour by giving fewer occasions."
        )
    if not counts.missed.any():
        raise CannotEstimateError(
            "No tagged fish was missed on one occasion and caught on a later one, so Jolly-Seber "
            "cannot tell a fish that left from one that was not caught."
        )
    handled = float((caught - counts.marked).sum())
    draws = _entered(_resample(counts, recaptures, replicates, rng))
    return Abundance.from_draws(max(float(_entered(counts)), handled), np.maximum(draws, handled))


def _entered(counts: Summary) -> Floats:
    first = chapman(counts.released[..., 0], counts.caught[..., 1], counts.marked[..., 1])
    recruits = _point_estimates(counts)[3]
    return np.asarray(first + np.nansum(recruits[..., 1:-2], axis=-1))


def _resample(
    counts: Summary, recaptures: Floats, replicates: int, rng: np.random.Generator
) -> Summary:
    """Replay the study: each release is dealt over the occasions of its next capture."""
    occasions = len(counts.caught)
    unmarked = counts.caught - counts.marked
    # A Poisson count would overstate the noise where much of the population is caught.
    marks, abundance, _, _ = _point_estimates(counts)
    present = np.fmax(abundance - marks, unmarked)
    present[0] = max(first_abundance(counts)[0], unmarked[0])
    present[-1] = max(present[-2], unmarked[-1])
    present = np.ceil(np.maximum(present, 1))

    caught, marked, released, seen_again = np.zeros((4, replicates, occasions))
    for at in range(occasions):
        fresh = rng.binomial(int(present[at]), unmarked[at] / present[at], replicates)
        caught[:, at] = marked[:, at] + fresh
        kept = counts.released[at] / max(counts.caught[at], 1)
        let_go = rng.binomial(caught[:, at].astype(np.int64), kept)
        chances = recaptures[at, at + 1 :] / max(counts.released[at], 1)
        later = rng.multinomial(let_go, [*chances, max(1 - chances.sum(), 0)])[:, :-1]
        released[:, at], seen_again[:, at] = let_go, later.sum(axis=1)
        marked[:, at + 1 :] += later
    missed = np.cumsum(seen_again - marked, axis=-1) - seen_again
    return Summary(caught, marked, released, seen_again, missed)


def _check(counts: Summary) -> None:
    if len(counts.caught) < 3:
        raise CannotEstimateError(
            f"Jolly-Seber needs three sampling occasions, and there are {len(counts.caught)}."
        )
    if not counts.marked.any():
        raise CannotEstimateError("Jolly-Seber needs tagged fish caught again on a later occasion.")
    for part, whole, fault in (
        (counts.marked, counts.caught, "more marked fish than fish caught"),
        (counts.released, counts.caught, "more fish released than caught"),
        (counts.seen_again, counts.released, "more later recaptures than fish released"),
    ):
        if (part > whole).any():
            raise CannotEstimateError(f"Occasion {(part > whole).argmax() + 1} has {fault}.")


def _next(values: Floats) -> Floats:
    return np.concatenate([values[..., 1:], np.full_like(values[..., :1], np.nan)], axis=-1)


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.where(variance > -1e-9, np.abs(variance), np.nan))
