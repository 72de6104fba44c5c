"""Whose records the sent rows would be, and whether their sender may write them."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from django.contrib.auth.models import User

from fisheries.access import may
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Role, Scope, Stock, Upload
from fisheries.scopes import View, needs_owner, views_in
from fisheries.store.rows import Batch, Problem, Row, Stored


class Claims:
    def __init__(
        self,
        scope: Scope,
        views: Sequence[View] | None,
        may_write: Callable[[Stock], bool] | None = None,
        sent_here: Callable[[], set[int]] = set,
    ) -> None:
        """`sent_here` gives the ids of the uploads that were sent to the stock.

        With None for `views`, the area's are read when first needed.
        """
        self._sent_here = sent_here
        self.scope, self._views = scope, views
        self._may_write = may_write or (lambda stock: True)
        self._calendar = scope.calendar
        self.out_of_season: list[Row] = []
        """Rows sent to a stock that only its area will show."""

    @classmethod
    def of(cls, scope: Scope, user: User | None) -> "Claims":
        """`user` is None for a command, which may do anything."""
        may_write = cache(lambda stock: user is None or may(user, Role.CREW, stock))
        sent = Upload.objects.filter(stock=scope.pk).values_list("pk", flat=True)
        return cls(scope, None, may_write, lambda: set(sent))

    @cached_property
    def views(self) -> Sequence[View]:
        return views_in(self.scope.area_id) if self._views is None else self._views

    def problem(self, batch: Batch, row: Row) -> Problem | None:
        """`row` has been through the `Checker`."""
        kind, values = batch.kind, row.values
        if not isinstance(self.scope, Stock):
            stocks = self.seen_by(kind, values) if needs_owner(kind, values["date"]) else []
            if len(stocks) < 2:
                return None
            cause = f"it could be of {' or '.join(s.name for s in stocks)}: send it to its stock."
            return batch.problem(row, "species", cause)
        if not self.is_out_of_season(kind, values):
            return None
        if self._may_write_all(kind, values):
            self.out_of_season.append(row)
            return None
        cause = f"{self.season_words(values)}, and in that of a stock that you do not work on."
        return batch.problem(row, "date", cause)

    def is_out_of_season(self, kind: Kind, values: Values) -> bool:
        day = values["date"]
        return bool(kind.of_area and kind.in_window and day and not self._calendar.holds(day))

    def season_words(self, values: Values) -> str:
        return f"{values['date']} is outside the season of {self.scope.name} ({self._calendar})"

    def seen_by(self, kind: Kind, values: Values) -> list[Stock]:
        own = {"species": self.scope.species_key} if isinstance(self.scope, Stock) else {}
        return [view.stock for view in self.views if view.sees(kind, own | values)]

    def within_reach(
        self, kind: Kind, rows: Sequence[Row], stored: Sequence[Stored]
    ) -> Sequence[Stored]:
        """The records that the rows may be another sending of. The others are other stocks'."""
        if not isinstance(self.scope, Stock):
            return [record for record in stored if not self._is_of_another(kind, record)]
        outside = [record for record in stored if self.is_out_of_season(kind, record.values)]
        if not outside:
            return stored
        named = {(row.values["date"], row.values["site"]) for row in rows}
        # The stock's own sheet may have had a wrong date, which it now puts right.
        own = self._sent_here()
        others = {
            record
            for record in outside
            if (record.values["date"], record.values["site"]) not in named
            and not (record.origin_id in own and self._may_write_all(kind, record.values))
        }
        return [record for record in stored if record not in others]

    def _is_of_another(self, kind: Kind, record: Stored) -> bool:
        """Whether a row like it would now go to a stock other than the one that it carries."""
        stocks = self.seen_by(kind, record.values) if record.owner else []
        return bool(stocks) and all(stock.pk != record.owner for stock in stocks)

    def _may_write_all(self, kind: Kind, values: Values) -> bool:
        return all(map(self._may_write, self.seen_by(kind, values)))

    def owner(self, kind: Kind, values: Values, was: Values | None = None) -> int | None:
        """The stock that a record carries, if it needs one and there is one.

        `was` is the record before a correction. One that follows its set may be of any species.
        """
        if not needs_owner(kind, values["date"]):
            return None
        scope = self.scope
        if isinstance(scope, Stock) and values.get("species") in (None, scope.species_key):
            return scope.pk
        stocks = self.seen_by(kind, values)
        if was and len(stocks) > 1:
            stocks = self.seen_by(kind, was)
        return stocks[0].pk if len(stocks) == 1 else None

    def notes(self) -> list[str]:
        if not self.out_of_season:
            return []
        first = self.out_of_season[0]
        return [
            f"{self.season_words(first.values)}. Rows of such dates ({len(self.out_of_season):,}) "
            "are kept in the area, and are not this stock's records."
        ]
