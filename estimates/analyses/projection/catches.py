"""Where each fishery's catch stands between the total run and the spawners."""

from collections import defaultdict
from datetime import date

from estimates.inputs import Inputs
from fisheries.kinds.harvests import Harvest
from fisheries.models import Site, SiteRole, Stock


def is_at_sea(inputs: Inputs, site: Site) -> bool:
    """Whether its catch is taken before the in-river run is reckoned, at the tagging site."""
    below_tagging = bool(inputs.sites_with(SiteRole.MARKING)) and not site.upstream
    return SiteRole.DOWNSTREAM in site.roles or below_tagging


def is_above_weir(inputs: Inputs, site: Site) -> bool:
    """In a stock with a tagging site, `upstream` refers to that site and not to the weir."""
    return site.upstream and not inputs.sites_with(SiteRole.MARKING)


def is_part_of(inputs: Inputs, site: Site, column: str) -> bool:
    """Whether the fish caught there belong to that column of the runs."""
    if column == Stock.Projects.INRIVER_RUN:
        return not is_at_sea(inputs, site)
    return column == Stock.Projects.TOTAL_RUN


def harvests(inputs: Inputs, year: int | None = None) -> list[Harvest]:
    """Of the managed size, or of no stated size."""
    managed = inputs.stock.managed_size_class
    return [
        r for r in inputs.records(Harvest, year) if not managed or r.size_class in ("", managed)
    ]


def caught(inputs: Inputs, sites: list[Site], year: int, through: date | None = None) -> float:
    """The catch at those sites by that date or, without one, all that is on record."""
    wanted = {site.pk for site in sites}
    by_site = catch_by_site(inputs, year, through)
    return sum(max(catches) for site, catches in by_site.items() if site in wanted)


def catch_by_site(inputs: Inputs, year: int, through: date | None = None) -> dict[int, list[float]]:
    """The sum of each site's days, and its figure for the season. No date knows the latter."""
    catches: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for record in harvests(inputs, year):
        if through is None or (record.date is not None and record.date <= through):
            catches[record.site_id][record.date is None] += record.count or 0
    return catches
