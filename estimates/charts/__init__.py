"""Charts drawn on the server as SVG. One description serves the page and the printed bulletin."""

from estimates.charts.chart import Chart
from estimates.charts.marks import Axis, Band, Bars, Line, Mark, Points, Rule, Span
from estimates.charts.ranking import Ranked, Ranking

__all__ = [
    "Axis",
    "Band",
    "Bars",
    "Chart",
    "Line",
    "Mark",
    "Points",
    "Ranked",
    "Ranking",
    "Rule",
    "Span",
]
