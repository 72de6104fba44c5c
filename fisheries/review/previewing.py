"""Doubts about rows that are not stored yet."""

from collections.abc import Sequence

from fisheries.models import Stock
from fisheries.review.checks import CHECKS
from fisheries.review.doubts import Doubt
from fisheries.review.ledger import Entry, Ledger
from fisheries.review.models import Acceptance
from fisheries.scopes import season_of
from fisheries.store import Action, Batch, Plan, Problem, Row


def doubts_about(stock: Stock, plan: Plan, batches: Sequence[Batch] = ()) -> list[Problem]:
    """The plan's rows that would be flagged, by line. Call it before the plan is committed.

    `batches` give the sender's own headers. What a manager has accepted is not raised again.
    """
    steps = [step for step in plan.steps if step.action is not Action.REMOVED]
    kinds = {kind.name for kind in {step.kind for step in steps}}
    dated = {(step.kind, step.row.values["year"], step.row.values.get("date")) for step in steps}
    seasons = {season_of(stock, kind, {"year": year, "date": day}) for kind, year, day in dated}
    ledger = Ledger(stock, seasons, plan.steps)
    accepted = set(
        Acceptance.objects.filter(stock=stock, withdrawn_at=None).values_list(
            "kind", "record_id", "rule", "column", "fingerprint"
        )
    )
    once_accepted = {acceptance[:-1] for acceptance in accepted}
    by_kind = {batch.kind: batch for batch in batches}
    problems = []
    for check in (check for check in CHECKS if check.reads & kinds):
        for doubt in check.find(ledger, check.kind):
            key = (check.kind, doubt.entry.id, check.name, doubt.column)
            if key in once_accepted and (*key, doubt.fingerprint) in accepted:
                continue
            if sent := _sent(doubt):
                entry, row, cause = sent
                batch = by_kind.get(entry.kind) or Batch(entry.kind, [])
                column = doubt.column if doubt.column in entry.kind.columns else "code"
                problems.append(batch.problem(row, column, cause))
    return sorted(problems, key=lambda problem: problem.row.line)


def _sent(doubt: Doubt) -> tuple[Entry, Row, str] | None:
    """Of two records at odds, the one that is being sent; None if neither is."""
    entry, other, cause = doubt.entry, doubt.other, doubt.cause
    if entry.row is None:
        return (other, other.row, cause) if other and other.row else None
    if other and other.row and other.row.where != entry.row.where:
        cause += f" See also {other.row.where[:1].lower()}{other.row.where[1:]}."
    return entry, entry.row, cause
