"""An invented district: one fishery below a large river and a small, later one."""

from datetime import date, timedelta

import numpy as np

YEAR = 2025
MID_RUN = date(YEAR, 7, 16)
DAYS = np.arange(40)
# Each river's usual run, and the day on which it peaks.
RIVERS = {"big": (200_000, 15), "small": (40_000, 19)}
GOALS = [
    {"from_year": 2000, "site": "big", "lower": 40_000, "upper": 150_000},
    {"from_year": 2000, "site": "small", "lower": 12_000, "upper": 30_000},
]
DISTRICT = {
    "slug": "district",
    "name": "District",
    "species": "sockeye",
    "timezone": "UTC",
    "goals": GOALS,
    "sites": [
        {"slug": "nets", "name": "Nets", "roles": ["fishery"]},
        {"slug": "big", "name": "Big River", "roles": ["weir"]},
        {"slug": "small", "name": "Small Creek", "roles": ["weir"]},
    ],
}


def district(past=8, seed=1, small=1.0, rate=0.5):
    """Rows by kind. This season is an average one, but for `small` times its small river."""
    rng = np.random.default_rng(seed)
    rows = {"weir_counts": [], "harvests": [], "runs": []}
    for year in range(YEAR - past, YEAR + 1):
        strength, late = rng.lognormal(0, 0.25), rng.normal(0, 1.5)
        dates, caught, run = [date(year, 7, 1) + timedelta(int(n)) for n in DAYS], 0, 0
        for site, (usual, peak) in RIVERS.items():
            size, shift = strength * rng.lognormal(0, 0.2), late + rng.normal(0, 0.7)
            if year == YEAR:
                size, shift = small if site == "small" else 1, 0
            bell = np.exp(-0.5 * ((DAYS - peak - shift) / 5) ** 2) * rng.lognormal(
                0, 0.2, len(DAYS)
            )
            fish = np.rint(usual * size * bell / bell.sum())
            taken = np.rint(rate * fish)
            rows["weir_counts"] += _days(site, dates, fish - taken)
            caught, run = caught + taken, run + fish.sum()
        rows["harvests"] += _days("nets", dates, caught) if rate else []
        rows["runs"] += [{"year": year, "total_run": int(run)}] if year < YEAR else []
    return rows


def _days(site, dates, fish):
    return [{"date": d, "site": site, "count": int(n)} for d, n in zip(dates, fish, strict=True)]
