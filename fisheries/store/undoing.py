"""Taking an upload back. The undoing is itself an upload, so history only ever grows."""

from django.contrib.auth.models import User
from django.db import IntegrityError

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind, Repeats, Values
from fisheries.models import Change, Upload
from fisheries.store import tables
from fisheries.store.committing import announce, commit_plan, locked
from fisheries.store.planning import Plan
from fisheries.store.rows import Action, RefusedError, Row, Step, Stored


def undo(upload: Upload, *, user: User | None) -> Upload:
    """Refused when a later upload has built on this one: that one must be undone first."""
    try:
        with locked(upload.stock):
            return _undo(upload, user)
    except IntegrityError:
        raise RefusedError.because("The records it replaced no longer fit the stock.") from None


def _undo(upload: Upload, user: User | None) -> Upload:
    stock = upload.stock
    if upload.undoes_id:
        raise RefusedError.because("An undoing cannot be undone; send the records again.")
    if Upload.objects.filter(undoes=upload).exists():
        raise RefusedError.because("This upload has already been undone.")
    kinds = [KINDS[name] for name in upload.kinds]
    steps = [step for kind in kinds for step in _reverse_steps(upload, kind)]
    removed = {kind: _removed_records(upload, kind) for kind in kinds}
    undoing = commit_plan(stock, Plan(steps), user=user, source=f"Undo of {upload.source}")
    for kind, records in removed.items():
        tables.restore(kind, stock, records)
        Change.objects.bulk_create(
            Change(upload=undoing, kind=kind.name, record_id=r.id, action=Change.Action.RESTORED)
            for r in records
        )
    undoing.undoes, undoing.kinds = upload, upload.kinds
    undoing.new = sum(map(len, removed.values()))
    undoing.save()
    announce(stock, [kind for kind, records in removed.items() if records])
    return undoing


def _reverse_steps(upload: Upload, kind: Kind) -> list[Step]:
    stock = upload.stock
    corrections = upload.changes.filter(kind=kind.name, action=Change.Action.CORRECTED)
    before = {change.record_id: _typed(kind, change.before) for change in corrections}
    inserted = tables.read(kind, stock, origin_id=upload.pk)
    later = Change.objects.filter(
        kind=kind.name, upload__gt=upload.pk, upload__undoes=None, upload__undone_by=None
    )
    built_on = later.filter(record_id__in=[*before, *(record.id for record in inserted)])
    built_on |= later.filter(before__origin_id=upload.pk)
    if change := built_on.order_by("-upload").first():
        raise _built_on(change.upload)
    return [Step(kind, Action.REMOVED, Row(0, {}), record) for record in inserted] + [
        Step(kind, Action.CORRECTED, Row(0, before[record.id]), record)
        for record in tables.read(kind, stock, id__in=before)
    ]


def _removed_records(upload: Upload, kind: Kind) -> list[Stored]:
    records = [
        Stored(c.record_id, c.before["origin_id"], c.before["sheet"], _typed(kind, c.before))
        for c in upload.changes.filter(kind=kind.name, action=Change.Action.REMOVED)
    ]
    gone: dict[object, list[Values]] = {}
    for record in records:
        record.values = kind.empty | record.values
        gone.setdefault(kind.key_of(record.values), []).append(record.values)
    for newer in tables.read(kind, upload.stock, origin_id__gt=upload.pk) if records else ():
        if any(_same(kind, old, newer.values) for old in gone.get(kind.key_of(newer.values), ())):
            raise _built_on(Upload.objects.get(pk=newer.origin_id))
    return records


def _same(kind: Kind, old: Values, new: Values) -> bool:
    """Whether bringing the old record back would count the same fish twice."""
    if kind.repeats is Repeats.FISH:
        return old == new or bool(old.get("tag") and old["tag"] == new["tag"])
    return kind.overlap(old, new)


def _typed(kind: Kind, kept: Values) -> Values:
    """History is JSON, in which dates and times are text."""
    fields = {field.name: field for field in kind.model._meta.fields}
    return {
        name: value if name in kind.site_columns else fields[name].to_python(value)
        for name, value in kept.items()
        if name in kind.columns
    }


def _built_on(later: Upload) -> RefusedError:
    return RefusedError.because(
        f'"{later.source}" changed some of the same records afterwards; undo that first.'
    )
