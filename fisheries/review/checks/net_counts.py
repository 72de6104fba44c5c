"""Net counts far below zero. A few fish may fall back; many are more likely a stray minus."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from fisheries.review.checks.counts import FEWEST_FISH
from fisheries.review.doubts import Doubt, figure
from fisheries.review.ledger import Ledger

COLUMNS = ("count", "jacks")
SHARE_OF_PEAK = 0.05


def far_below_zero(ledger: Ledger, kind: str) -> Iterator[Doubt]:
    table = ledger.table(kind)
    for column in COLUMNS:
        low = [row for row in table.each("site", "date", column) if (row[3] or 0) <= -FEWEST_FISH]
        peaks = _usual_peaks(ledger, kind, column) if low else {}
        for index, site, day, size in low:
            peak = peaks.get(site, 0) if day else 0
            if -size > SHARE_OF_PEAK * peak:
                cause = f"{size:,} at {ledger.site_names[site]} means that so many more fish"
                cause += " went down than up"
                cause += f", where a season's best day is usually {figure(peak)}." if peak else "."
                yield Doubt(table.entry(index), column, cause)


def _usual_peaks(ledger: Ledger, kind: str, column: str) -> dict[str, float]:
    """By site, the median of its seasons' largest days."""
    own = (row[1:] for row in ledger.table(kind).each("site", "year", "date", column))
    peaks: dict[str, dict[int, float]] = defaultdict(dict)
    for site, year, day, size in (*own, *ledger.other_seasons(kind, column)):
        if day and size and size > peaks[site].get(year, 0):
            peaks[site][year] = size
    return {site: median(by_year.values()) for site, by_year in peaks.items() if by_year}
