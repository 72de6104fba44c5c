"""Which counting sites are weirs, and which count fish on their way."""

from estimates.data.inputs import Inputs, cached
from estimates.data.records import StockShare, WeirCount
from estimates.data.stock import Site


def is_passage(inputs: Inputs, site: Site) -> bool:
    """Whether its count is no escapement: by its role, or as the stock's part of it is unknown."""
    return "passage" in site.roles or lacks_shares(inputs, site)


def lacks_shares(inputs: Inputs, site: Site) -> bool:
    """Whether it is a mixed site with nothing to say what part of its fish are the stock's."""
    return site.mixed and site not in _sites_with_shares(inputs)


@cached
def counting_sites(inputs: Inputs) -> list[Site]:
    """Weirs and passage sites with a count on record, daily or for a season."""
    slugs = {record.site.slug for record in inputs.records(WeirCount)}
    return [site for site in inputs.sites if site.slug in slugs]


def counting_weirs(inputs: Inputs) -> list[Site]:
    return [site for site in counting_sites(inputs) if not is_passage(inputs, site)]


def passage_sites(inputs: Inputs) -> list[Site]:
    """Those with a count on record."""
    return [site for site in counting_sites(inputs) if is_passage(inputs, site)]


def weirs_by_role(inputs: Inputs) -> list[Site]:
    return [site for site in inputs.sites_with("weir") if not is_passage(inputs, site)]


@cached
def _sites_with_shares(inputs: Inputs) -> set[Site]:
    return {record.site for record in inputs.records(StockShare) if record.share is not None}
