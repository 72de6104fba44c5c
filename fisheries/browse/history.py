"""One record's past, worked back from how it stands."""

from dataclasses import dataclass

from django.http import Http404

from fisheries.kinds.definition import Kind, Values
from fisheries.models import Change, Stock
from fisheries.store import tables


@dataclass(frozen=True)
class History:
    kind: Kind
    id: int
    values: Values
    """As it stands, or as it stood when it was removed."""
    origin_id: int
    changes: list[Change]
    removed: bool

    @classmethod
    def of(cls, stock: Stock, kind: Kind, record_id: int) -> "History":
        # Read first: if a change slips in before the record is read, a form only looks outdated.
        changes = list(
            Change.objects.filter(
                upload__stock=stock, kind=kind.name, record_id=record_id
            ).select_related("upload__user")
        )
        for stored in tables.read(kind, stock, id=record_id):
            return cls(kind, record_id, stored.values, stored.origin_id, changes, removed=False)
        if not changes or changes[-1].action != Change.Action.REMOVED:
            raise Http404
        last = changes[-1].before
        values = kind.empty | typed(kind, last)
        return cls(kind, record_id, values, last["origin_id"], changes, removed=True)

    @property
    def version(self) -> int:
        return self.changes[-1].pk if self.changes else 0

    def since(self, version: int) -> list[Change]:
        return [change for change in self.changes if change.pk > version]

    def values_at(self, version: int) -> Values:
        values = dict(self.values)
        for change in reversed(self.since(version)):
            values |= typed(self.kind, change.before)
        return values


def typed(kind: Kind, kept: Values) -> Values:
    """History is JSON, in which dates and times are text."""
    fields = kind.fields
    return {
        name: value if name in kind.site_columns else fields[name].to_python(value)
        for name, value in kept.items()
        if name in kind.columns
    }
