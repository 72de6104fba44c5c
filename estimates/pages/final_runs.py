"""Accepted runs, to show beside a projection that was made without them."""

from collections.abc import Sequence

from fisheries.kinds.runs import Run
from fisheries.models import Stock


def final_runs(
    stocks: Sequence[Stock], years: Sequence[int | None]
) -> dict[tuple[int, int | None], int | None]:
    """By stock id and year: the figure that each stock projects."""
    columns = {stock.pk: stock.projects for stock in stocks}
    runs = Run.objects.filter(stock__in=columns, year__in=set(filter(None, years)), excluded="")
    figures = runs.values("stock_id", "year", *set(columns.values()))
    return {(run["stock_id"], run["year"]): run[columns[run["stock_id"]]] for run in figures}
