"""Escapement from a weir, tower or sonar, with the missed days filled."""

from estimates.analyses.weir.compute import compute
from estimates.analyses.weir.page import page
from estimates.analyses.weir.settings import WeirSettings
from estimates.analyses.weir.tagged_fish import TAGGING_KINDS
from estimates.analysis import Analysis

ANALYSIS = Analysis(
    name="weir",
    label="Weir",
    description="Passage and escapement at a weir, tower or sonar, with the missed days filled.",
    kinds=("weir_counts", "harvests", "runs", *TAGGING_KINDS),
    needs=("weir_counts",),
    settings=WeirSettings,
    compute=compute,
    page=page,
    dated=True,
    order=20,
)
