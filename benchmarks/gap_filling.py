"""Hide counted days at a weir, fill them, and compare with the truth and with filling by hand.

    uv run python benchmarks/gap_filling.py [STOCK_FOLDER ...]

Each folder holds the daily counts of one weir. A simulated river is always scored as well.
"""

import csv
import sys
from datetime import date
from pathlib import Path

import numpy as np

from estimates.core.gap_filling import check_fill, fill_gaps
from estimates.core.passage_model import PassageModel
from estimates.core.simulation import River, simulate

THROUGHOUT = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85)  # shares of the run usually past when a gap opens
TRIALS = [
    ("2 days", 2, THROUGHOUT, False),
    ("7 days", 7, THROUGHOUT, False),
    ("14 days", 14, THROUGHOUT[:4], False),
    ("late start", "start", (0.1, 0.25), False),
    ("early end", "end", (0.75, 0.9), False),
    ("7 days, no other season", 7, THROUGHOUT, True),
]


def read_counts(folder):
    with (folder / "weir_counts.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if r["date"] and r["count"]]
    dates = [date.fromisoformat(r["date"]) for r in rows]
    years = np.array([d.year for d in dates])
    days = np.array([(d - date(d.year, 3, 1)).days for d in dates])
    counts = np.full((np.ptp(years) + 1, np.ptp(days) + 1), np.nan)
    counts[years - years.min(), days - days.min()] = [float(r["count"]) for r in rows]
    return counts


def stretch(season, opens, length):
    """The days to hide and the straight line across them, or None if they were not counted."""
    days, seen = np.arange(len(season)), ~np.isnan(season)
    if isinstance(length, int):
        if opens + length >= len(season) or not seen[opens - 1 : opens + length + 1].all():
            return None
        line = length * (season[opens - 1] + season[opens + length]) / 2
        return (days >= opens) & (days < opens + length), line
    hidden = seen & (days < opens if length == "start" else days > opens)
    if not hidden.any() or not seen[opens - 2 : opens + 3].all():
        return None
    return hidden, hidden.sum() * season[opens] / 2  # down to no fish at the season's edge


def score(truth, length, shares, alone):
    passed = np.nancumsum(np.nansum(truth, axis=0))
    years, outcomes = np.arange(len(truth)), []
    batches = [[year] for year in years] if alone else [years[turn::4] for turn in range(4)]
    for opens in np.searchsorted(passed, np.array(shares) * passed[-1]):
        for batch in batches:
            gaps = {y: gap for y in batch if (gap := stretch(truth[y], opens, length))}
            counts = truth.copy()
            for year, (hidden, _) in gaps.items():
                counts[year, hidden] = np.nan
            model = (
                PassageModel(years[batch], counts[batch]) if alone else PassageModel(years, counts)
            )
            for year, (hidden, line) in gaps.items():
                row, true = 0 if alone else year, truth[year, hidden].sum()
                fill = fill_gaps(model, row, hidden)
                lower, upper = check_fill(model, row, hidden).interval(fill, 0.95)
                errors = np.abs(np.log((np.array([fill.total, line]) + 1) / (true + 1)))
                outcomes.append([*errors, lower <= true <= upper])
    ours, straight, covered = np.mean(outcomes, axis=0)
    return len(outcomes), ours, ours / straight, covered


def main():
    history = simulate(River(sets_per_day=1), range(2001, 2031), np.random.default_rng(1))
    weirs = {"simulated river": np.array([s.passage for s in history.seasons], dtype=float)}
    weirs |= {Path(name).name: read_counts(Path(name)) for name in sys.argv[1:]}
    for name, truth in weirs.items():
        print(f"{name:28}gaps  log error  over a straight line's  95% coverage")
        for label, *trial in TRIALS:
            gaps, error, ratio, covered = score(truth, *trial)
            print(f"  {label:25}{gaps:5}{error:11.2f}{ratio:24.2f}{covered:14.0%}")


if __name__ == "__main__":
    main()
