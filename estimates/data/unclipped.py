"""The counts of a stock that is the fish with an adipose fin."""

from collections.abc import Sequence
from dataclasses import replace

from estimates.data.records import WeirCount
from estimates.data.stock import Site


def lacks_clips(record: WeirCount) -> bool:
    """Whether it has fish, and nothing to say how many of them were clipped."""
    return bool(record.count) and record.adipose_clipped is None


def less_clipped(records: Sequence[WeirCount]) -> list[WeirCount]:
    """Each count less its clipped fish, from records in order of date.

    A day that lacks clips keeps its whole count, for `apportioning` to divide. Before the site's
    first count of clips nothing could divide it, so it is unknown, as is such a season figure.
    """
    checked: set[Site] = set()
    unclipped = []
    for record in records:
        if record.count and record.adipose_clipped is not None:
            checked |= {record.site} if record.date else set()
            record = replace(record, count=record.count - record.adipose_clipped)
        elif lacks_clips(record) and not (record.date and record.site in checked):
            record = replace(record, count=None)
        unclipped.append(record)
    return unclipped
