"""A river of known truth, for the demo, the tests and the benchmarks.

history = simulate(River(), range(2001, 2027), np.random.default_rng(1))
history.seasons[-1].run                       # the truth
describe(history.river)                       # as in stock.toml
records(history, through=date(2026, 6, 20))   # what the crews had sent by then

`simulate_area`, `describe_area` and `area_records` do the same for three species in one river.
"""

from estimates.core.simulation.area import Area, AreaHistory, simulate_area
from estimates.core.simulation.area_description import describe_area
from estimates.core.simulation.area_records import area_records
from estimates.core.simulation.broods import History, simulate
from estimates.core.simulation.description import KINDS, describe
from estimates.core.simulation.field_records import Row, records
from estimates.core.simulation.river import Calendar, River
from estimates.core.simulation.season import Season

__all__ = [
    "KINDS",
    "Area",
    "AreaHistory",
    "Calendar",
    "History",
    "River",
    "Row",
    "Season",
    "area_records",
    "describe",
    "describe_area",
    "records",
    "simulate",
    "simulate_area",
]
