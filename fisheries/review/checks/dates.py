"""Figures dated after the day they arrived. The doubt stays when that date comes round."""

from collections.abc import Iterator

from fisheries.kinds.definition import Kind, Values
from fisheries.review.doubts import Doubt, when
from fisheries.review.ledger import Ledger

KNOWN_AHEAD = ("year", "forecast", "forecast_se")


def in_the_future(ledger: Ledger, kind: str) -> Iterator[Doubt]:
    table = ledger.table(kind)
    for (index, year, day), sent in zip(
        table.each("year", "date"), ledger.days_sent(kind), strict=True
    ):
        if day > sent if day else year > sent.year:
            entry = table.entry(index)
            if _observes(table.kind, entry.values):
                dated = when(entry.values).partition(" ")[2]
                cause = f"{dated} was still to come when this was sent, {when({'date': sent})}."
                yield Doubt(entry, "date" if day else "year", cause)


def _observes(kind: Kind, values: Values) -> bool:
    """A sheet may list the season's dates ahead, with nothing beside them yet."""
    return any(
        values[name] is not None
        for name, column in kind.columns.items()
        if column.type in ("integer", "decimal") and name not in KNOWN_AHEAD
    )
