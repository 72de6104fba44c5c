"""The size of this season's run, from what is known so far.

`__all__` is what other analyses may use: `Season` for now, and the rest to replay past seasons.
"""

from estimates.analyses.projection.compute import compute
from estimates.analyses.projection.details import ProjectionDetails, RiverDetails
from estimates.analyses.projection.methods import METHODS, Methods, MethodSettings, quantiles_of
from estimates.analyses.projection.projector import Projector
from estimates.analyses.projection.river_model import RiverModel
from estimates.analyses.projection.rivers import (
    River,
    river_notes,
    rivers_of,
    unused_goal_notes,
    weirs_with_goals,
)
from estimates.analyses.projection.season import Season
from estimates.analyses.projection.spawners import OUTCOMES, Spawners
from estimates.analyses.projection.track_record import (
    SEASONS_TO_LEARN,
    Accuracy,
    final_runs,
    scored_against,
)
from estimates.analyses.projection.warnings import season_warnings
from estimates.analysis import Analysis

__all__ = [
    "ANALYSIS",
    "KINDS",
    "METHODS",
    "NEEDS",
    "OUTCOMES",
    "SEASONS_TO_LEARN",
    "Accuracy",
    "MethodSettings",
    "Methods",
    "Projector",
    "River",
    "RiverDetails",
    "RiverModel",
    "Season",
    "Spawners",
    "final_runs",
    "quantiles_of",
    "river_notes",
    "rivers_of",
    "scored_against",
    "season_warnings",
    "unused_goal_notes",
    "weirs_with_goals",
]

NEEDS = ("catch_effort", "weir_counts", "runs")
KINDS = (
    *(*NEEDS, "harvests", "stock_shares", "returns_by_age"),
    *("tag_releases", "tag_recoveries", "inspections"),
)

ANALYSIS = Analysis(
    name="projection",
    label="Season",
    description="The size of this season's run, from what is known so far.",
    kinds=KINDS,
    needs=NEEDS,
    settings=MethodSettings,
    compute=compute,
    method_version=3,
    details=ProjectionDetails,
    dated=True,
    reads_flags=True,
    order=0,
    drawn_ahead=True,
)
