"""What an entry would do to the catches of other species in the same drift."""

from collections.abc import Sequence
from dataclasses import replace

from fisheries.entry import clashes
from fisheries.store import Plan, Step
from fisheries.store.rows import Stored
from fisheries.store.sets import KIND

TIMES = ("start", "stop", "minutes", "effort")


def overwritten(planned: Plan, shown_sets: set[int | None]) -> list[Step]:
    """The followers that would lose a figure, in sets that the crew has not been shown."""
    return [
        step
        for step in planned.followers
        if step.stored and step.stored.set_id not in shown_sets and columns_lost([step])
    ]


def columns_lost(followers: Sequence[Step]) -> list[str]:
    lost = (
        n for step in followers for n, (was, _) in step.changes.items() if was not in (None, "")
    )
    return list(dict.fromkeys(lost))


def leaving_stored(step: Step, followers: Sequence[Step]) -> Step:
    """The step without what the followers would lose, so that it takes their set's figures."""
    lost = set(columns_lost(followers))
    if lost & {*TIMES, "cpue"}:  # one crew's start with another's minutes would not add up
        lost.update(TIMES)
    sent = {n: v for n, v in step.sent.items() if n not in lost or n not in KIND.set_columns}
    return replace(step, row=replace(step.row, values=sent))


def lands_on_another(planned: Plan, day: Sequence[Stored]) -> bool:
    """Whether a drift that is renumbered or moved takes another species onto one of its own."""
    return any(
        clashes.clash(KIND, other.values, step.values)
        and not clashes.clash(KIND, other.values, step.stored.values)
        for step in planned.followers
        for other in day
        if step.stored and other.id != step.stored.id and clashes.is_observed(other.values)
    )


def reason(followers: Sequence[Step]) -> str:
    """Names the columns alone, since the figures are another stock's."""
    columns = ", ".join(KIND.columns[name].label.lower() for name in columns_lost(followers))
    return (
        f"This drift is already stored for another species, and differs ({columns}). "
        "Storing yours changes it for every species."
    )
