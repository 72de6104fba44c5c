"""Everything that is flagged for review. docs/data-checks.md gives the thresholds."""

from fisheries.kinds import KINDS
from fisheries.review.checks import ages, counts, dates, lengths, sets, tags, tallies, wire_codes
from fisheries.review.doubts import Check

RELEASES, RECOVERIES = "tag_releases", "tag_recoveries"
MEASURED = (RELEASES, RECOVERIES, "samples")

CHECKS = [
    Check("released-twice", "Tag released twice", RELEASES, tags.released_twice),
    *(
        Check(name, label, RECOVERIES, find, also_reads=(RELEASES,))
        for name, label, find in [
            ("no-release", "Recovery with no release", tags.never_released),
            ("before-release", "Recovery before its release", tags.before_release),
            ("leading-zero", "Leading zero lost", tags.lost_zeros),
            ("length-changed", "Length differs from release", tags.changed_lengths),
        ]
    ),
    *(
        Check(name, label, kind, find, also_reads=("cwt_releases",), across_years=True)
        for name, label, kind, find in [
            ("no-release", "Recovery with no release", "cwt_recoveries", wire_codes.never_released),
            ("before-release", "Recovery before its release", "cwt_recoveries", wire_codes.early),
            ("leading-zero", "Leading zero lost", "cwt_recoveries", wire_codes.lost_zeros),
            ("leading-zero", "Leading zero lost", RELEASES, wire_codes.lost_zeros),
        ]
    ),
    *(Check("length", "Unlikely length", kind, lengths.unlikely) for kind in MEASURED),
    *(Check("age", "Unreadable age", kind, ages.unreadable) for kind in ages.KINDS),
    Check("overlapping-sets", "Overlapping sets", "catch_effort", sets.overlapping),
    *(
        Check("unusual-count", "Count far outside history", kind, counts.unusual, across_years=True)
        for kind in counts.COLUMNS
    ),
    *(Check("future-date", "Date in the future", kind, dates.in_the_future) for kind in KINDS),
    *(Check("tally", "Tallies disagree", kind, tallies.disagreeing) for kind in tallies.PARTS),
]
LABELS = {check.name: check.label for check in CHECKS}
