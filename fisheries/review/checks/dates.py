"""Figures dated after the day they arrived. The doubt stays when that date comes round."""

from collections.abc import Iterator

from fisheries.review.doubts import Doubt, observes, written
from fisheries.review.ledger import Ledger


def in_the_future(ledger: Ledger, kind: str) -> Iterator[Doubt]:
    table = ledger.table(kind)
    for (index, year, day), sent in zip(
        table.each("year", "date"), ledger.days_sent(kind), strict=True
    ):
        if day > sent if day else year > ledger.calendar.season_near(sent):
            entry = table.entry(index)
            if observes(table.kind, entry.values):
                dated = written(day) if day else year
                cause = f"{dated} was still to come when this was sent, on {written(sent)}."
                if day:
                    cause += " Estimates do not read the record until its day."
                yield Doubt(entry, "date" if day else "year", cause)
