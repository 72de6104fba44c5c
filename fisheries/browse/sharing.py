"""What a record has in common with others: the stocks that see it, and its set's other catches."""

from collections.abc import Iterable

from django.db.models import Q

from fisheries.browse.history import History
from fisheries.kinds.definition import SET, Kind, Values
from fisheries.models import Scope, Stock
from fisheries.scopes import View
from fisheries.store import tables
from fisheries.store.rows import Stored


def seen_by(views: Iterable[View], kind: Kind, values: Values, owner: int | None) -> list[Stock]:
    """`values` are as the area reads them."""
    return [view.stock for view in views if view.sees(kind, values, owner)]


def other_catches(scope: Scope, history: History) -> list[Stored]:
    """Of the record's set. They may be other stocks' records, so only an area may show them."""
    if history.set_id is None:
        return []
    others = ~Q(id=history.id) & Q(**{SET: history.set_id})
    return tables.read(history.kind.for_area, scope.area, others)
