"""Taking an upload back. The undoing is itself an upload, so history only ever grows."""

from django.contrib.auth.models import User
from django.db import IntegrityError

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind, Repeats, Values
from fisheries.models import Change, Scope, Upload
from fisheries.scopes import needs_owner, views_in
from fisheries.store import tables
from fisheries.store.committing import commit_plan, locked
from fisheries.store.planning import join_stored_sets
from fisheries.store.rows import Action, Plan, RefusedError, Row, Step, Stored
from fisheries.store.summaries import announce


def undo(upload: Upload, *, user: User | None) -> Upload:
    """Refused when a later upload has built on this one: that one must be undone first."""
    try:
        with locked(upload.scope):
            return _undo(upload, user)
    except IntegrityError:
        raise RefusedError.because("The records it replaced no longer fit the others.") from None


def _undo(upload: Upload, user: User | None) -> Upload:
    if upload.undoes_id:
        raise RefusedError.because("An undoing cannot be undone; send the records again.")
    if Upload.objects.filter(undoes=upload).exists():
        raise RefusedError.because("This upload has already been undone.")
    # As the area reads them, since an upload to one stock may have changed another's sets.
    kinds = [KINDS[name].for_area for name in upload.kinds]
    planned = Plan([step for kind in kinds for step in _reverse_steps(upload, kind)])
    removed = {kind: _removed_records(upload, kind) for kind in kinds}
    _join(upload, planned, blanks_clear=True)
    if upload.stock:  # its history counts its own records
        own = upload.stock.species_key
        planned.followers += [s for s in planned.steps if s.values.get("species", own) != own]
        planned.steps = [s for s in planned.steps if s.values.get("species", own) == own]
    undoing = commit_plan(upload.scope, planned, user=user, source=f"Undo of {upload.source}")
    restored = [step for kind in kinds for step in _restore(undoing, kind, removed[kind])]
    undoing.undoes, undoing.kinds, undoing.new = upload, upload.kinds, len(restored)
    undoing.save()
    undoing.stocks.add(*upload.stocks.all())
    announce(undoing, restored, views_in(upload.area_id))
    return undoing


def _holder(upload: Upload, kind: Kind) -> Scope:
    return upload.area if kind.of_area else upload.scope


def _join(upload: Upload, planned: Plan, blanks_clear: bool) -> None:
    join_stored_sets(upload.area, planned, blanks_clear)
    if planned.problems:
        raise RefusedError.because("A set's other catches no longer fit what it was before.")


def _restore(undoing: Upload, kind: Kind, records: list[Stored]) -> list[Step]:
    """A catch goes back into its set, unless the set's times have been corrected meanwhile."""
    planned = Plan([Step(kind, Action.NEW, Row(0, record.values)) for record in records])
    _join(undoing, planned, blanks_clear=False)
    if planned.followers:
        later = (
            Change.objects.filter(
                kind=kind.name,
                record_id__in=[step.stored.id for step in planned.followers if step.stored],
            )
            .exclude(upload=undoing)
            .last()
        )
        raise _built_on(undoing, later.upload if later else None)
    for step, record in zip(planned.steps, records, strict=True):
        step.stored, step.owner = record, record.owner
    if records:
        tables.insert(kind, _holder(undoing, kind), planned.steps)
    Change.objects.bulk_create(
        Change(upload=undoing, kind=kind.name, record_id=r.id, action=Change.Action.RESTORED)
        for r in records
    )
    return planned.steps


def _reverse_steps(upload: Upload, kind: Kind) -> list[Step]:
    holder = _holder(upload, kind)
    corrections = upload.changes.filter(kind=kind.name, action=Change.Action.CORRECTED)
    before = {change.record_id: typed(kind, change.before) for change in corrections}
    owners = {change.record_id: change.before.get("owner") for change in corrections}
    inserted = tables.read(kind, holder, origin_id=upload.pk)
    later = Change.objects.filter(
        kind=kind.name, upload__gt=upload.pk, upload__undoes=None, upload__undone_by=None
    )
    built_on = later.filter(record_id__in=[*before, *(record.id for record in inserted)])
    built_on |= later.filter(before__origin_id=upload.pk)
    if change := built_on.order_by("-upload").first():
        raise _built_on(upload, change.upload)
    return [Step(kind, Action.REMOVED, Row(0, {}), record) for record in inserted] + [
        Step(kind, Action.CORRECTED, Row(0, before[record.id]), record, owners[record.id])
        for record in tables.read(kind, holder, id__in=before)
    ]


def _removed_records(upload: Upload, kind: Kind) -> list[Stored]:
    changes = upload.changes.filter(kind=kind.name, action=Change.Action.REMOVED)
    records = [removed_record(kind, change, upload) for change in changes]
    gone: dict[object, list[Stored]] = {}
    for record in records:
        gone.setdefault(kind.key_of(record.values), []).append(record)
    holder = _holder(upload, kind)
    for newer in tables.read(kind, holder, origin_id__gt=upload.pk) if records else ():
        alike = gone.get(kind.key_of(newer.values), ())
        rivals = (old for old in alike if not newer.owner or old.owner in (None, newer.owner))
        if any(_same(kind, old.values, newer.values) for old in rivals):
            raise _built_on(upload, Upload.objects.get(pk=newer.origin_id))
    return records


def removed_record(kind: Kind, change: Change, upload: Upload) -> Stored:
    """As it was. `upload` is the change's; one from before there were areas names no species."""
    kept, stock = change.before, upload.stock
    values = kind.empty | typed(kind, kept)
    if stock and kind.names_species and "species" not in kept:
        values["species"] = stock.species_key
    owner = kept.get("owner", upload.stock_id if needs_owner(kind, values["date"]) else None)
    return Stored(change.record_id, kept["origin_id"], kept["sheet"], values, owner)


def _same(kind: Kind, old: Values, new: Values) -> bool:
    """Whether bringing the old record back would count the same fish twice."""
    if kind.repeats is Repeats.FISH:
        return old == new or bool(old.get("tag") and old["tag"] == new["tag"])
    return kind.overlap(old, new)


def typed(kind: Kind, kept: Values) -> Values:
    """History is JSON, in which dates and times are text."""
    return {
        name: value if name in kind.site_columns else kind.fields[name].to_python(value)
        for name, value in kept.items()
        if name in kind.columns
    }


def _built_on(upload: Upload, later: Upload | None) -> RefusedError:
    """One stock's people are not told the name of a file that was sent elsewhere."""
    which = "Another upload"
    if later and upload.stock_id in (None, later.stock_id):
        which = f'"{later.source}"'
    elif later:
        which = f"An upload to {'another stock' if later.stock_id else 'the area'}"
    return RefusedError.because(
        f"{which} changed some of the same records afterwards; undo that first."
    )
