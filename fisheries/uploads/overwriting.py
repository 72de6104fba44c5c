"""Corrections that an out-of-date sheet would make without its sender meaning them."""

from collections.abc import Iterator, Sequence

from fisheries.models import Change, Stock
from fisheries.reading.vocabulary import measure_of
from fisheries.store import Action, Batch, Plan, Problem, Step


def doubtful_corrections(stock: Stock, plan: Plan, batches: Sequence[Batch]) -> Iterator[Problem]:
    for batch in batches:
        steps = {
            step.stored.id: step
            for step in plan.steps
            if step.stored and step.kind is batch.kind and step.action is Action.CORRECTED
        }
        if steps:
            yield from _erasures(batch, steps)
            yield from _reversals(stock, batch, steps)


def _erasures(batch: Batch, steps: dict[int, Step]) -> Iterator[Problem]:
    name = measure_of(batch.kind) or ""
    for step in steps.values():
        was, now = step.changes.get(name, (None, None))
        if was is not None and now is None:
            yield batch.problem(step.row, name, f"no figure here, so the stored {was} is erased.")
        for label in step.changes.keys() & {"tag", "code", "cwt_code"}:
            was, now = step.changes[label]
            if now and str(was).lstrip("0") == now:
                yield batch.problem(step.row, label, f"the stored {was} would lose its zero.")


def _reversals(stock: Stock, batch: Batch, steps: dict[int, Step]) -> Iterator[Problem]:
    standing = Change.objects.filter(
        upload__stock=stock,
        upload__undone_by=None,
        upload__undoes=None,
        kind=batch.kind.name,
        action=Change.Action.CORRECTED,
        record_id__in=steps,
    )
    latest = {
        (change.record_id, name): change
        for change in standing.select_related("upload__user")
        for name in change.before
    }
    for (record_id, name), change in latest.items():
        step = steps[record_id]
        if name in step.changes and str(step.sent[name]) == str(change.before[name]):
            who = f" by {change.upload.user}" if change.upload.user else ""
            cause = f'this takes back a correction made{who} ("{change.upload.source}").'
            yield batch.problem(step.row, name, cause)
