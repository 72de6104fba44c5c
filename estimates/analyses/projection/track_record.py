"""Which past seasons can judge a method, and how it did in them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from estimates.analyses.projection.final_count import counted_total
from estimates.analyses.projection.model import Model
from estimates.analyses.projection.projector import Projection, Projector
from estimates.core.errors import CannotEstimateError
from estimates.core.projection.days import WHOLE_SEASON
from estimates.core.projection.distribution import REPORTED_LEVELS, RunDistribution
from estimates.data.counting import lacks_shares
from estimates.data.daily import SiteDays
from estimates.data.seasons import is_over, total_run

# Every method can answer once it has this many seasons behind it.
SEASONS_TO_LEARN = 3


@dataclass(frozen=True)
class Accuracy:
    """Shares, not percentages. `bias` is positive for projections that ran high."""

    cases: int
    mape: float
    bias: float
    coverage_80: float
    coverage_95: float
    score: float
    """The quantile score of the log run, which punishes both a miss and a wide range."""

    @classmethod
    def of(cls, cases: Sequence[tuple[RunDistribution, float]]) -> "Accuracy":
        """From each projection with its season's final run."""
        quantiles = np.array([run.quantiles(REPORTED_LEVELS) for run, _ in cases])
        truth = np.array([[final] for _, final in cases])
        # To the nearest fish, so that a count and the run that it is are equal.
        log_error = np.log(np.maximum(quantiles.round(), 1) / np.maximum(truth.round(), 1))
        error = np.expm1(log_error[:, 3])
        return cls(
            cases=len(cases),
            mape=float(np.abs(error).mean()),
            bias=float(error.mean()),
            coverage_80=float(np.mean((log_error[:, 1] <= 0) & (log_error[:, 5] >= 0))),
            coverage_95=float(np.mean((log_error[:, 0] <= 0) & (log_error[:, 6] >= 0))),
            score=float(np.mean(2 * ((log_error > 0) - np.array(REPORTED_LEVELS)) * log_error)),
        )


def final_runs(projector: Projector) -> dict[int, float]:
    """The seasons before the projector's last year that are fit to score, with their runs.

    Where the stock has daily data, only seasons that have them count.
    """
    observed = [year for year in projector.observations.years if year < projector.last_year]
    finals = {}
    for year in observed or sorted(projector.bases.final_runs):
        model = projector.model(year)
        earlier = [y for y in model.runs if y < year and (not observed or y in observed)]
        if len(earlier) >= SEASONS_TO_LEARN and (run := _final_run(model, year, to_the_end=True)):
            finals[year] = run
    return finals


def past_runs(model: Model, year: int) -> dict[int, float]:
    """Each earlier season's run, where it is on record or was counted."""
    runs = {past: _final_run(model, past, to_the_end=False) for past in model.runs if past < year}
    return {past: run for past, run in runs.items() if run is not None}


def scored_against(projection: Projection, method: str, final: float) -> float | None:
    """What a method's figure turned out to be. None if that is not on record.

    An issued forecast is of the total run. While it stands alone, only the catch so far has come
    off it, so the total run less that same catch is what it foretold.
    """
    model, year = projection.model, projection.year
    if model.basis.of_counts and any(
        lacks_shares(model.inputs, s) for s in model.basis.counts.sites
    ):
        # Before its first share was known, a mixed site's count was projected whole.
        return counted_total(model.inputs, model.basis.counts, year)
    alone = method == "forecast" or (method == "best" and not projection.evidence)
    if not alone or projection.counted or not model.issued(year, projection.through):
        return final
    if model.basis.of_counts or model.bases.column == "total_run":
        return final
    total = total_run(model.inputs, year, final)
    return None if total is None else total - model.caught_outside(year, projection.through)


def accuracy_on(projector: Projector, day: int) -> Accuracy | None:
    """Of `best` on this day of earlier seasons; None if there are too few to say."""
    cases = []
    for year, final in final_runs(projector).items():
        with suppress(CannotEstimateError):
            then = projector.replay(year, day)
            if truth := scored_against(then, "best", final):
                cases.append((then.run, truth))
    return Accuracy.of(cases) if len(cases) >= SEASONS_TO_LEARN else None


def _final_run(model: Model, year: int, to_the_end: bool) -> float | None:
    """The figure on record or else, where counts are the run, their total as their page gives it.

    `to_the_end` refuses a count whose weir stopped short.
    """
    basis, bases, inputs = model.basis, model.bases, model.inputs
    if year in bases.final_runs and not basis.of_counts:
        return bases.final_runs[year]
    if not basis.counts_are_run or year not in model.runs or not is_over(inputs, year):
        return None
    if to_the_end and not all(_saw_the_end(weir, year) for weir in basis.counts.weirs):
        return None
    return counted_total(inputs, basis.counts, year)


def _saw_the_end(weir: SiteDays, year: int) -> bool:
    curve, last = weir.usual_curve(year), weir.last_day(year)
    return last is not None and (curve is None or bool(curve[: last + 1].sum() >= WHOLE_SEASON))
