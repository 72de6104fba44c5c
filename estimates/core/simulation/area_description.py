"""A simulated area as its area.toml, and each of its stocks as its stock.toml."""

from typing import Any

from estimates.core.simulation.area import CHINOOK, CHUM, SOCKEYE, Area
from estimates.core.simulation.description import STATIONS, TIMEZONE, describe

Table = dict[str, Any]

SONAR = "sonar"
NORTH_FORK, SOUTH_FORK = STATIONS[-1], "south-fork-weir"
NAMES = {SONAR: "Sonar", NORTH_FORK: "North Fork weir", SOUTH_FORK: "South Fork weir"}
MEANING = ("roles", "unit", "upstream")


def describe_area(
    area: Area, *, slug: str = "demo-river", name: str = "Demo River", goal_from_year: int = 1950
) -> tuple[Table, dict[str, Table]]:
    """The area, and its stocks by species. The Chinook stock has the area's slug."""
    stocks: dict[str, Table] = {
        species: describe(
            river,
            slug=stock_slug(slug, species),
            name=f"{name} {species.title() if species == CHINOOK else species}",
            goal_from_year=goal_from_year,
        )
        | {"species": species}
        for species, river in area.rivers.items()
    }
    chinook = stocks[CHINOOK]
    test_fishery, *fisheries, weir = chinook["sites"][: 1 + len(STATIONS)]
    creeks = chinook["sites"][1 + len(STATIONS) :]
    sonar: Table = {"slug": SONAR, "roles": ["passage"]}
    lower_river = [
        test_fishery | {"roles": ["index"]},
        sonar,
        # With no tagging site, `upstream` would put them above the weirs.
        *(site | {"roles": ["fishery"], "upstream": False} for site in fisheries),
    ]
    shares = {NORTH_FORK: 1 - area.south_fork_share, SOUTH_FORK: area.south_fork_share}
    forks: list[Table] = [
        {"slug": fork, "roles": ["weir"], "unit": NAMES[fork].removesuffix(" weir")}
        for fork in shares
    ]
    used = {
        CHINOOK: [test_fishery, sonar, *fisheries, weir, *creeks],
        SOCKEYE: lower_river + forks,
        CHUM: lower_river,
    }
    for species, stock in stocks.items():
        stock["sites"] = [_only(site, "slug", *MEANING) for site in used[species]]
    for species in (SOCKEYE, CHUM):
        del stocks[species]["size_classes"], stocks[species]["harvest_rule"]
        stocks[species]["goals"] = []
    for fork, share in shares.items():
        lower, upper = area.rivers[SOCKEYE].goal_of(share)
        goal = {"site": fork, "from_year": goal_from_year, "lower": lower, "upper": upper}
        stocks[SOCKEYE]["goals"].append(goal)
    sites = [
        _only(site, "slug", "name", "gear", "party")
        | ({"name": NAMES[site["slug"]]} if site["slug"] in NAMES else {})
        for site in (test_fishery, sonar, *fisheries, *forks, *creeks)
    ]
    return {"slug": slug, "name": name, "timezone": TIMEZONE, "sites": sites}, stocks


def stock_slug(area_slug: str, species: str) -> str:
    return area_slug if species == CHINOOK else f"{area_slug}-{species}"


def _only(table: Table, *keys: str) -> Table:
    return {key: value for key, value in table.items() if key in keys}
