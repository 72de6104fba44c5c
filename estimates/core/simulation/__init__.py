"""A river of known truth, for the demo, the tests and the benchmarks.

history = simulate(River(), range(2001, 2027), np.random.default_rng(1))
history.seasons[-1].run                       # the truth
describe(history.river)                       # as in stock.toml
records(history, through=date(2026, 6, 20))   # what the crews had sent by then
"""

from estimates.core.simulation.broods import History, simulate
from estimates.core.simulation.description import KINDS, describe
from estimates.core.simulation.field_records import Row, records
from estimates.core.simulation.river import Calendar, River
from estimates.core.simulation.season import Season

__all__ = [
    "KINDS",
    "Calendar",
    "History",
    "River",
    "Row",
    "Season",
    "describe",
    "records",
    "simulate",
]
