"""A simulated river as a stock: what its stock.toml would hold."""

from collections.abc import Collection
from typing import Any

from estimates.core.simulation.river import LARGE_FROM_MM, PARTIES, PARTY_SHARES, River

KINDS = (
    "runs",
    "returns_by_age",
    "catch_effort",
    "harvests",
    "weir_counts",
    "surveys",
    "samples",
    "tag_releases",
    "tag_recoveries",
    "inspections",
)
TIMEZONE = "America/Juneau"
TEST_FISHERY = "test-fishery"
STATIONS = ("commercial", "subsistence", "weir")
CREEKS = ("alder-creek", "spruce-creek")
SIZE_CLASSES = ("medium", "large")


def describe(
    river: River,
    *,
    slug: str = "demo-river",
    name: str = "Demo River Chinook",
    kinds: Collection[str] = KINDS,
    goal_from_year: int = 1950,
) -> dict[str, Any]:
    """The stock, with only the sites and roles that records of these kinds call for."""
    lower, upper = river.goal
    return {
        "slug": slug,
        "name": name,
        "species": "chinook",
        "timezone": TIMEZONE,
        "simulated": True,
        "size_classes": dict(zip(SIZE_CLASSES, (0, LARGE_FROM_MM), strict=True)),
        "goals": [{"from_year": goal_from_year, "lower": lower, "upper": upper}],
        "harvest_rule": {
            "target_escapement": river.target_escapement,
            "base_catch": dict(zip(PARTIES, river.base_catch, strict=True)),
            "shares": dict(zip(PARTIES, PARTY_SHARES.tolist(), strict=True)),
        },
        "sites": [site for site in _sites(set(kinds)) if site["roles"]],
    }


def _sites(kinds: set[str]) -> list[dict[str, Any]]:
    def role(name: str, *needed_by: str) -> list[str]:
        return [name] if kinds.intersection(needed_by) else []

    marking = role("marking", "tag_releases")
    recapture = role("recapture", "tag_recoveries", "inspections")
    fisheries = zip(STATIONS, PARTIES, ("drift gillnet", "set gillnet"), strict=False)
    return [
        {
            "slug": TEST_FISHERY,
            "name": "Test fishery",
            "roles": role("index", "catch_effort") + marking,
        },
        *(
            {
                "slug": slug,
                "name": f"{party} fishery",
                "roles": role("fishery", "harvests") + recapture,
                "gear": gear,
                "party": party,
                # Above the tagging site, but below the weir.
                "upstream": bool(marking),
            }
            for slug, party, gear in fisheries
        ),
        {
            "slug": STATIONS[-1],
            "name": "Weir",
            "roles": role("weir", "weir_counts", "samples") + recapture,
        },
        *(
            {
                "slug": slug,
                "name": slug.replace("-", " ").title(),
                "roles": role("survey", "surveys"),
            }
            for slug in CREEKS
        ),
    ]
