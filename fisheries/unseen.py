"""The records that an area keeps and none of its stocks sees, as of a species with no stock."""

from collections import Counter
from dataclasses import dataclass, field

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from fisheries import scopes
from fisheries.kinds import AREA_KINDS
from fisheries.models import Area, Site, SiteUse, Stock, Upload


@dataclass
class Unseen:
    """Numbers of records."""

    by_species: Counter[str] = field(default_factory=Counter)
    """Of species that have no stock."""
    by_site: Counter[int] = field(default_factory=Counter)
    """The others, which are outside every season or at a site that their stocks do not use."""

    def __bool__(self) -> bool:
        return bool(self.by_species or self.by_site)


def unseen_in(area: Area) -> Unseen:
    stocks, unseen = area.stock_list(), Unseen()
    with_stock = {"", *(stock.species_key for stock in stocks)}  # "" is of no fish, as a flow
    for kind in (kind for name, kind in AREA_KINDS.items() if area.years(name)):
        seen = Q.create([scopes.visible(kind, stock) for stock in stocks], Q.OR)
        records = kind.records(area).exclude(seen).order_by()
        for species, site, count in records.values_list("species", "site").annotate(Count("pk")):
            if species in with_stock:
                unseen.by_site[site] += count
            else:
                unseen.by_species[species] += count
    return unseen


def with_may_miss(stocks: QuerySet[Stock]) -> QuerySet[Stock]:
    """Adds `may_miss`, which reads no records. Where it is false, the stock sees all its area's."""
    sent_elsewhere = Upload.objects.filter(area=OuterRef("area"), stock=None)
    uses = SiteUse.objects.filter(site=OuterRef("pk"))
    unused = Site.objects.filter(~Exists(uses), area=OuterRef("area"), part_of=None)
    return stocks.annotate(may_miss=~Q(season=[]) | Exists(sent_elsewhere) | Exists(unused))
