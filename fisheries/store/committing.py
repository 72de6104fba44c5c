"""Carrying out a plan in one transaction, with its history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind
from fisheries.models import Change, OriginalFile, Stock, Upload
from fisheries.signals import records_changed
from fisheries.store import tables
from fisheries.store.planning import Plan, plan
from fisheries.store.rows import Action, Batch, RefusedError, Step

LONGEST_SOURCE = 400


@contextmanager
def locked(stock: Stock) -> Iterator[None]:
    """One transaction, and one writer to a stock at a time. Readers are never held up."""
    with transaction.atomic():
        Stock.objects.select_for_update(no_key=True).values("pk").get(pk=stock.pk)
        yield


def commit(
    stock: Stock,
    batches: Sequence[Batch],
    *,
    user: User | None,
    source: str,
    content: bytes | None = None,
    receipt: str = "",
    leave_out_wrong: bool = False,
) -> Upload:
    """Store all the rows or, raising `RefusedError`, none.

    A `receipt` seen before stores nothing and returns the upload that carried it.
    """
    with locked(stock):
        if receipt and (earlier := stock.uploads.filter(receipt=receipt).first()):
            return earlier
        planned = plan(stock, batches, user)
        if planned.problems and not leave_out_wrong:
            raise RefusedError(planned.problems)
        return commit_plan(
            stock, planned, user=user, source=source, content=content, receipt=receipt
        )


def commit_plan(
    stock: Stock,
    planned: Plan,
    *,
    user: User | None,
    source: str,
    content: bytes | None = None,
    receipt: str = "",
) -> Upload:
    """Carry out the steps of a plan that was made inside the same `locked` block."""
    by_kind: dict[Kind, dict[Action, list[Step]]] = defaultdict(lambda: defaultdict(list))
    for step in planned.steps:
        by_kind[step.kind][step.action].append(step)
    upload = Upload.objects.create(
        stock=stock,
        user=user,
        source=source.replace("\0", "")[:LONGEST_SOURCE],
        kinds=[kind.name for kind in by_kind],
        receipt=receipt,
        **planned.counts,
    )
    if content is not None:
        OriginalFile.objects.create(upload=upload, content=content)
    for kind, steps in by_kind.items():
        _write(upload, kind, steps, planned.sheets.get(kind.name, upload.pk))
    announce(stock, {step.kind for step in planned.steps if step.action is not Action.UNCHANGED})
    return upload


def announce(stock: Stock, changed: Iterable[Kind]) -> None:
    """Bring the stock's summary of its records up to date, and say that they changed."""
    if not (kinds := list(changed)):
        return
    stock.refresh_from_db(fields=["seasons"])
    for kind in kinds:
        years = kind.records(stock).order_by("year").values_list("year", flat=True)
        stock.seasons[kind.name] = list(years.distinct())
    newest = (
        KINDS[name].records(stock).filter(date__lte=stock.today()).aggregate(day=Max("date"))["day"]
        for name, years in stock.seasons.items()
        if years
    )
    stock.newest_date = max(filter(None, newest), default=None)
    Stock.objects.filter(pk=stock.pk).update(seasons=stock.seasons, newest_date=stock.newest_date)
    records_changed.send(Stock, stock=stock, kinds={kind.name for kind in kinds})


def _write(upload: Upload, kind: Kind, steps: dict[Action, list[Step]], sheet: int) -> None:
    stock = upload.stock
    removed = [step.stored for step in steps[Action.REMOVED] if step.stored]
    corrected = {step.stored.id: step for step in steps[Action.CORRECTED] if step.stored}
    if removed:
        tables.delete(kind, stock, [record.id for record in removed])
    if corrected:
        tables.update(kind, stock, {pk: step.values for pk, step in corrected.items()})
    if steps[Action.NEW]:
        tables.insert(kind, stock, (step.values for step in steps[Action.NEW]), upload.pk, sheet)
    history = [
        Change(
            upload=upload,
            kind=kind.name,
            record_id=record.id,
            action=Change.Action.REMOVED,
            before=record.values | {"origin_id": record.origin_id, "sheet": record.sheet},
        )
        for record in removed
    ] + [
        Change(
            upload=upload,
            kind=kind.name,
            record_id=pk,
            action=Change.Action.CORRECTED,
            before={name: was for name, (was, _) in step.changes.items()},
            after={name: now for name, (_, now) in step.changes.items()},
        )
        for pk, step in corrected.items()
    ]
    Change.objects.bulk_create(history, batch_size=2000)
