"""Whose fish a mixed-stock fishery takes, from adults tagged in it (Eggers and others 1991).

The tags reported from each terminal fishery are expanded for those not reported, for the fish
that escaped that fishery, and for those that died on the way, back to the number released.
Arrays are [replicate, release site, recovery site], or the trailing part of that.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc, stdtr

from estimates.core.arrays import Flags, Floats, Ints
from estimates.core.consistency import Comparison

Mortality = Literal["shared", "by-site"]
Reporting = float | Literal["pooled", "by-unit"]

# Daily loss rates searched for a solution. Beyond the last, no fish would outlive a month.
_LOSS_RATES = np.concatenate([[0.0], np.geomspace(2e-4, 0.25, 48)])
# The equations can have a second, absurd root, at which almost every fish dies on the way.
_LEAST_SURVIVAL_EN_ROUTE = 0.01


@dataclass(frozen=True)
class Experiment:
    """One season's tagging. All but the first three are by recovery site."""

    released: Floats
    reported: Floats
    days_at_large: Floats
    exploitation: Floats
    unit: Ints
    downstream: Flags
    inspected: Ints
    marked: Ints
    fraction_inspected: Floats

    @property
    def membership(self) -> Floats:
        """[recovery site, unit]: 1 where the site's fish belong to the unit."""
        return np.eye(self.unit.max() + 1)[self.unit]


@dataclass(frozen=True)
class Solutions:
    """The replicates that could be solved; `solved` says which of those tried they were."""

    immediate_mortality: Floats
    daily_loss_rate: Floats
    share: Floats
    solved: Flags


def pooled_reporting(experiment: Experiment) -> float | None:
    """Tags reported over tags caught, where catches were inspected. None if either is zero."""
    reported, caught = _reported_and_caught(experiment, experiment.reported, experiment.marked)
    return float(reported.sum() / caught.sum()) if reported.any() and caught.any() else None


def reporting_fractions(experiment: Experiment, reporting: Reporting) -> Floats:
    """f at each recovery site. With nothing to estimate it from, it is 1."""
    if not isinstance(reporting, str):
        return np.full(len(experiment.unit), reporting)
    pooled = np.full(len(experiment.unit), pooled_reporting(experiment) or 1.0)
    if reporting == "pooled":
        return pooled
    return _by_unit(experiment, experiment.reported, experiment.marked, pooled)


def solve(experiment: Experiment, expanded: Floats, mortality: Mortality) -> Solutions:
    """Find the losses at which `expanded`, r ÷ f ÷ U, accounts for every fish released."""
    tried = len(expanded)
    rate = _loss_rate(experiment, expanded) if mortality == "shared" else np.zeros(tried)
    solved = ~np.isnan(rate)
    rate = rate[solved]
    tagged = expanded[solved] * np.exp(rate[:, None, None] * experiment.days_at_large)
    survivors = tagged.sum(axis=2)
    if mortality == "shared":
        survival = (survivors**2).sum(axis=1) / (survivors @ experiment.released)
        immediate = np.broadcast_to(1 - survival[:, None], survivors.shape)
    else:
        immediate = 1 - survivors / experiment.released
    by_unit = (tagged * ~experiment.downstream) @ experiment.membership
    homing = by_unit.sum(axis=2, keepdims=True)
    has_shares = (homing > 0).all(axis=(1, 2))
    solved[solved] = has_shares
    share = by_unit[has_shares] / homing[has_shares]
    return Solutions(immediate[has_shares], rate[has_shares], share, solved)


def expand(experiment: Experiment, fractions: Floats) -> Floats:
    """r ÷ f ÷ U for the observed tags: one replicate for each row of `fractions`."""
    return experiment.reported / (np.atleast_2d(fractions) * experiment.exploitation)[:, None, :]


def simulate(
    experiment: Experiment,
    fractions: Floats,
    replicates: int,
    rng: np.random.Generator,
    *,
    refit_units: bool = False,
) -> Floats:
    """r ÷ f ÷ U with the reports redrawn as Poisson and the inspections' marks as binomial.

    f moves with the pooled fraction, or with `refit_units` with each unit's own fraction.
    """
    reported = rng.poisson(experiment.reported, (replicates, *experiment.reported.shape))
    chance = np.minimum(1, experiment.marked / np.maximum(experiment.inspected, 1))
    marked = rng.binomial(experiment.inspected, chance, (replicates, len(chance)))
    drift = np.ones((replicates, 1))
    if pooled := pooled_reporting(experiment):
        seen, caught = (
            tags.sum(axis=1, keepdims=True)
            for tags in _reported_and_caught(experiment, reported, marked)
        )
        # A replicate whose inspections find no mark is read as complete reporting.
        drift = np.divide(seen, caught, out=drift, where=seen * caught > 0) / pooled
        if refit_units:
            observed = reporting_fractions(experiment, "by-unit")
            drift = _by_unit(experiment, reported, marked, drift * pooled) / observed
    expanded: Floats = reported / (fractions * drift * experiment.exploitation)[:, None, :]
    return expanded


def vulnerability(share: Floats, runs: Floats) -> Floats:
    """Share of the catch per fish in the unit's run, scaled so that the largest is 1."""
    return _scaled(share / np.where(runs > 0, runs, np.inf), "max")


def predicted_share(vulnerability: Floats, runs: Floats) -> Floats:
    """The composition of a year with these runs, if each unit is as vulnerable as before."""
    return _scaled(vulnerability * runs, "sum")


def equal_reporting(experiment: Experiment, fractions: Floats, fitted: int) -> Comparison | None:
    """χ² of the marks seen in each inspection against those its reported tags imply.

    `fitted` is the number of reporting fractions. None when that leaves no degree of freedom.
    """
    expected = experiment.reported.sum(axis=0) * experiment.fraction_inspected / fractions
    used = expected > 0
    df = int(used.sum()) - fitted
    if df < 1:
        return None
    statistic = float(((experiment.marked[used] - expected[used]) ** 2 / expected[used]).sum())
    return Comparison(statistic, df, float(chdtrc(df, statistic)))


def same_mean_day(days: Floats, reference: float) -> Comparison | None:
    """Student's t of a unit's release days against a fixed day. None if they do not vary."""
    if len(days) < 2 or not days.std():
        return None
    statistic = float((days.mean() - reference) / days.std(ddof=1) * np.sqrt(len(days)))
    return Comparison(statistic, len(days) - 1, float(2 * stdtr(len(days) - 1, -abs(statistic))))


def most_unseen(experiment: Experiment, fractions: Floats, rate: float, level: float) -> Floats:
    """[release site, unit]: the largest share that could well have returned no tag at all."""
    each = np.exp(rate * experiment.days_at_large) / (fractions * experiment.exploitation)
    each *= ~experiment.downstream
    unseen = -np.log((1 - level) / 2) * (each[:, :, None] * experiment.membership).max(axis=1)
    share: Floats = unseen / (unseen + (each * experiment.reported).sum(axis=1, keepdims=True))
    return share


def _scaled(values: Floats, by: Literal["max", "sum"]) -> Floats:
    size = values.max(axis=-1, keepdims=True) if by == "max" else values.sum(axis=-1, keepdims=True)
    scaled: Floats = values / np.where(size > 0, size, np.inf)
    return scaled


def _reported_and_caught(
    experiment: Experiment, reported: Floats | Ints, marked: Ints
) -> tuple[Floats, Floats]:
    inspected = experiment.fraction_inspected > 0
    caught = marked / np.where(inspected, experiment.fraction_inspected, np.inf)
    return np.where(inspected, reported.sum(axis=-2), 0.0), caught


def _by_unit(
    experiment: Experiment, reported: Floats | Ints, marked: Ints, pooled: Floats
) -> Floats:
    seen, caught = (
        (tags @ experiment.membership)[..., experiment.unit]
        for tags in _reported_and_caught(experiment, reported, marked)
    )
    own: Floats = seen / np.maximum(np.maximum(seen, caught), 1e-9)
    return np.where(seen > 0, own, pooled)


def _loss_rate(experiment: Experiment, expanded: Floats) -> Floats:
    """J for each replicate, NaN where there is none: the lowest at which the misfit is least.

    A grid brackets it for every replicate at once, and false position closes in.
    """
    released, days = experiment.released, experiment.days_at_large
    rate: Floats = np.full(len(expanded), np.nan)
    usable = np.flatnonzero((expanded.sum(axis=2) > 0).all(axis=1))
    if len(released) < 2:
        return rate
    growth = np.exp(days[:, :, None] * _LOSS_RATES)
    by_site = expanded[usable].transpose(1, 0, 2)
    slope = _misfit_slope(released, by_site @ growth, by_site @ (growth * days[:, :, None]))
    if len(released) == 2:
        crossing = (slope[:, :-1] * slope[:, 1:] <= 0) & (slope[:, :-1] != slope[:, 1:])
    else:
        crossing = (slope[:, :-1] <= 0) & (slope[:, 1:] > 0)
    found = np.flatnonzero(crossing.any(axis=1))
    step = crossing[found].argmax(axis=1)
    low, high = _LOSS_RATES[step], _LOSS_RATES[step + 1]
    at_low, at_high = slope[found, step], slope[found, step + 1]
    by_site = by_site[:, found]
    for _ in range(6):
        guess = low - at_low * (high - low) / np.where(at_high == at_low, 1, at_high - at_low)
        tagged = by_site * np.exp(guess[None, :, None] * days[:, None, :])
        value = _misfit_slope(released, tagged.sum(axis=2), (tagged @ days[:, :, None])[..., 0])
        below = value * at_low > 0
        low, at_low = np.where(below, guess, low), np.where(below, value, at_low)
        high, at_high = np.where(below, high, guess), np.where(below, at_high, value)
    credible = by_site.sum(axis=(0, 2)) > _LEAST_SURVIVAL_EN_ROUTE * tagged.sum(axis=(0, 2))
    rate[usable[found[credible]]] = guess[credible]
    return rate


def _misfit_slope(released: Floats, survivors: Floats, gain: Floats) -> Floats:
    """Zero at a solution. Release sites run along the first axis; `gain` is d survivors/dJ.

    Two release sites can be fitted exactly, so this is the gap between their survival rates.
    For more, it is the slope in J of the squared misfit, with K at its best.
    """
    released = released.reshape(-1, *[1] * (survivors.ndim - 1))
    if len(released) == 2:
        slope = np.log(survivors[0] * released[1] / (survivors[1] * released[0]))
    else:
        slope = (survivors * gain).sum(axis=0) / (survivors**2).sum(axis=0)
        slope -= (released * gain).sum(axis=0) / (released * survivors).sum(axis=0)
    return np.asarray(slope)
