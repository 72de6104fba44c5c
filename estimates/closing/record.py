"""What is on record for a season, and what later seasons learn from it."""

from collections.abc import Iterator
from dataclasses import dataclass

from estimates import wording
from estimates.data.seasons import is_closed, is_over
from estimates.loading import stored_inputs
from estimates.report import Table
from fisheries import store
from fisheries.kinds.definition import Values
from fisheries.kinds.runs import TOTALS
from fisheries.models import Stock
from fisheries.store import tables
from fisheries.store.closings import RETURNS, RUNS, ClosingHistory, closing_history

DAILY_KINDS = ("catch_effort", "weir_counts", "harvests", "tag_releases", "inspections", "surveys")


@dataclass(frozen=True)
class SeasonRecord:
    stock: Stock
    year: int
    run: Values
    """Its record in `runs`, or an empty one."""
    returns: list[Values]
    history: ClosingHistory

    @classmethod
    def read(cls, stock: Stock, year: int) -> "SeasonRecord":
        run = next((record.values for record in tables.read(RUNS, stock, year=year)), RUNS.empty)
        returns = [record.values for record in tables.read(RETURNS, stock, year=year)]
        return cls(stock, year, run, returns, closing_history(stock, year))

    def from_elsewhere(self, total: str) -> int | None:
        """That total, unless a closing made it. It may be from an agency's own table."""
        fish: int | None = None if total in self.history.totals else self.run[total]
        return fish

    def table(self) -> Table | None:
        rows = [[label, text] for label, text in _figures(self.run) if text != wording.UNKNOWN]
        rows += sorted(
            [f"Age {each['age']}", wording.count(each["count"])] for each in self.returns
        )
        return Table(["Figure", "Fish"], rows) if rows else None

    def lesson(self) -> str:
        return lesson(self.stock, self.run)


def closed_seasons(stock: Stock, seasons: list[int]) -> dict[int, bool]:
    inputs = stored_inputs(stock, ["runs"])
    return {year: is_closed(inputs, year) for year in seasons}


def is_under_way(stock: Stock, year: int) -> bool:
    if stock.today() > stock.calendar.last_date(year):
        return False  # spares the reading of every daily record
    return not is_over(stored_inputs(stock, ["runs", "stock_shares", *DAILY_KINDS]).at(year), year)


def lesson(stock: Stock, run: Values) -> str:
    """What later projections learn from a season with these final figures."""
    projected, fish = stock.get_projects_display().lower(), run[stock.projects]
    if fish is not None:
        return f"Later projections learn from its {projected} of {wording.count(fish)}."
    return (
        f"With no {projected}, this season adds no past run for later projections to learn from. "
        "Its daily counts teach them as they did before."
    )


def changes(plan: store.Plan) -> Table:
    rows = []
    for step in plan.steps:
        before = step.stored.values if step.stored else {}
        if step.kind is RUNS:
            for (label, was), (_, now) in zip(_figures(before), _figures(step.values), strict=True):
                if now != wording.UNKNOWN:
                    rows.append([label, was, now])
                elif was != wording.UNKNOWN:
                    rows.append([label, was, "removed"])
        else:
            removed = step.action is store.Action.REMOVED
            now = "removed" if removed else wording.count(step.values["count"])
            rows.append([f"Age {step.values['age']}", wording.count(before.get("count")), now])
    return Table(["Figure", "On record now", "After closing"], rows)


def _figures(run: Values) -> Iterator[tuple[str, str]]:
    for name in ("escapement", *TOTALS):
        error = run.get(f"{name}_se")
        text = wording.count(run.get(name)) + (f" (SE {wording.count(error)})" if error else "")
        yield RUNS.columns[name].label, text
