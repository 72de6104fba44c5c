"""What a stock's form may do with records that are dated outside its season."""

from collections.abc import Sequence

from fisheries import store
from fisheries.kinds.definition import Kind, Values
from fisheries.store import Batch, Row
from fisheries.store.claims import Claims
from fisheries.store.rows import Stored


def may_write(claims: Claims, kind: Kind, values: Values) -> bool:
    """Not a record of another run of the species, unless the person works on that too."""
    return claims.problem(Batch(kind, []), Row(0, values)) is None


def visible(claims: Claims, kind: Kind, records: Sequence[Stored]) -> list[Stored]:
    """Those in season, and those that were sent to this stock and may still be put right."""
    outside = [record for record in records if claims.is_out_of_season(kind, record.values)]
    sent = store.sent_to(claims.scope).filter(pk__in={record.origin_id for record in outside})
    own = set(sent.values_list("pk", flat=True))
    hidden = [r for r in outside if r.origin_id not in own or not may_write(claims, kind, r.values)]
    return [record for record in records if record not in hidden]


def where_it_went(claims: Claims, kind: Kind, values: Values) -> str:
    """Empty for a record in season."""
    if not claims.is_out_of_season(kind, values):
        return ""
    stocks = claims.seen_by(kind, values)
    if not stocks:
        went = "It is kept, but counts for no stock."
    elif may_write(claims, kind, values):
        went = f"It counts for {' and '.join(stock.name for stock in stocks)}."
    else:
        went = "It counts for another stock."
    return f"{claims.season_words(values)}. {went}"
