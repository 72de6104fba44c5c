"""How many fish to mark, inspect and age, and whether this season's tagging is on pace."""

from estimates.analyses import projection
from estimates.analyses.mark_recapture.records import KINDS as TAGGING_KINDS
from estimates.analyses.sample_size.compute import compute
from estimates.analyses.sample_size.page import page
from estimates.analyses.sample_size.settings import SampleSizeSettings
from estimates.analysis import Analysis

ANALYSIS = Analysis(
    name="sample-size",
    label="Sample size and pace",
    description="How many fish to mark, inspect and age, and whether tagging is on pace.",
    kinds=tuple(dict.fromkeys([*TAGGING_KINDS, *projection.KINDS])),
    needs=(),
    settings=SampleSizeSettings,
    compute=compute,
    page=page,
    seasonal=False,
    order=95,
)
