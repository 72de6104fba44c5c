"""Whose records the sent rows would be, and whether their sender may write them."""

from collections.abc import Callable, Sequence
from functools import cache

from django.contrib.auth.models import User

from fisheries.access import may
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Role, Scope, Stock
from fisheries.scopes import View, needs_owner, views_in
from fisheries.store.rows import Batch, Problem, Row


class Claims:
    def __init__(
        self, scope: Scope, views: Sequence[View], may_write: Callable[[Stock], bool] | None = None
    ) -> None:
        self.scope, self.views = scope, views
        self._may_write = may_write or (lambda stock: True)
        self._calendar = scope.calendar
        self.out_of_season: list[Row] = []
        """Rows sent to a stock that only its area will show."""

    @classmethod
    def of(cls, scope: Scope, user: User | None) -> "Claims":
        """`user` is None for a command, which may do anything."""
        may_write = cache(lambda stock: user is None or may(user, Role.CREW, stock))
        return cls(scope, views_in(scope.area_id), may_write)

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
        if all(map(self._may_write, self.seen_by(kind, values))):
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

    def owner(self, kind: Kind, values: Values) -> int | None:
        """The stock that a new record carries, if it needs one and there is one."""
        if not needs_owner(kind, values["date"]):
            return None
        stocks = [self.scope] if isinstance(self.scope, Stock) else self.seen_by(kind, values)
        return stocks[0].pk if len(stocks) == 1 else None

    def notes(self) -> list[str]:
        if not self.out_of_season:
            return []
        first = self.out_of_season[0]
        return [
            f"{self.season_words(first.values)}. Rows of such dates ({len(self.out_of_season):,}) "
            "are kept in the area, and are not this stock's records."
        ]
