"""Why a projection has moved since a week ago, in a sentence."""

from collections.abc import Iterator

import numpy as np

from estimates import wording
from estimates.analyses.projection.projector import Projection

UNCHANGED = 0.02


def why_it_moved(now: Projection, then: Projection) -> tuple[str, bool]:
    """With whether the sentence tells of the catch."""
    before = wording.fish(then.run.median)
    change = now.run.median / max(then.run.median, 1) - 1
    if now.over or (not now.evidence and abs(change) < UNCHANGED):
        return "", False
    if abs(change) < UNCHANGED:
        return f"Little changed from {before} a week ago: {_why_steady(now, then)}.", False
    moved = (
        f"{'Up' if change > 0 else 'Down'} {wording.percent(abs(change))} from {before} a week ago"
    )
    pushes = [(push * np.sign(change), cause) for push, cause in _causes(now, then)]
    push, cause = max(pushes, default=(0, ""))
    if change > 0 and then.run.cdf(now.floor) > 0.3:
        seen = wording.fish(now.floor)
        return f"{moved}, mainly because {seen} fish have already been counted or caught.", True
    if push <= 0:
        reason = "as the signals are weighed together with another week of the run seen"
        return f"{moved}, {reason}.", False
    return f"{moved}, mainly because {cause}.", False


def _why_steady(now: Projection, then: Projection) -> str:
    readings = [{s.key: e.reading.last for s, e in each.evidence.items()} for each in (now, then)]
    if readings[0] == readings[1]:
        return "no new data have come in"
    return "the week's data have not moved it"


def _causes(now: Projection, then: Projection) -> Iterator[tuple[float, str]]:
    """Each thing that moved the log run, with about how far."""
    start = now.prior.centre if now.prior else float(np.log(max(then.run.median, 1)))
    if now.prior and then.prior:
        push = (start - then.prior.centre) * now.best.prior_weight
        if now.evidence and not then.evidence:
            yield push, "the forecast is now weighed against its own record and past runs"
        else:
            yield push, "more of the forecast run has been caught on its way"
    earlier = {source.key: source for source in then.evidence}  # it may be of another model
    for source, weight in now.weights.items():
        points, share = now.run_alone(source), wording.percent(weight)
        at = wording.fish(points)
        if source.key not in earlier:
            cause = f"{source.phrase} has begun to count, and by itself points to {at}"
            yield weight * (np.log(points) - start), cause
            continue
        pointed, weighed = then.run_alone(earlier[source.key]), then.weights[earlier[source.key]]
        yield (
            weight * np.log(points / pointed),
            f"{source.phrase} had a {'stronger' if points > pointed else 'weaker'} week than "
            f"expected: by itself it now points to {at}, against {wording.fish(pointed)} then",
        )
        yield (
            (weight - weighed) * (np.log(pointed) - start),
            f"{source.phrase}, which by itself points to {at}, now has {share} of the weight, "
            f"against {wording.percent(weighed)} then",
        )
