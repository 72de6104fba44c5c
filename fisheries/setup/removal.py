"""What stands in the way of removing a site or a stock. Neither ever takes a record with it."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_

from django.db.models import Q

from fisheries import store
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.kinds.definition import Kind
from fisheries.models import Change, Scope, Site, Stock
from fisheries.scopes import views_in


def records_at(site: Site, scope: Scope) -> dict[Kind, int]:
    """How many of the scope's records name the site."""
    named = {kind: _naming(kind.site_columns, [site]) for kind in KINDS.values()}
    return _counts({kind: wanted for kind, wanted in named.items() if wanted}, scope)


def seen_by(site: Site) -> list[Stock]:
    return [view.stock for view in views_in(site.area_id) if site.slug in view.sites]


def why_site_stays(site: Site, scope: Scope) -> str:
    """As the scope's managers may be told it. Empty if the site can be removed."""
    if held := records_at(site, scope):
        return f"it has records ({_listed(held)})"
    if isinstance(scope, Stock) and set(seen_by(site)) - {scope}:
        return "another stock uses it"
    if isinstance(scope, Stock) and records_at(site, scope.area):
        return "the area keeps records from it"
    if strata := ", ".join(stratum.name for stratum in site.strata.all()):
        return f"other sites are part of it ({strata})"
    return ""


def why_site_is_needed(site: Site, stock: Stock) -> str:
    """Empty if the stock can stop using it."""
    if site.part_of and stock.site_uses.filter(site=site.part_of).exists():
        return f"it is part of {site.part_of}"
    going = [site, *site.strata.all()]
    left_behind = {
        kind: _naming(kind.site_columns, going) & (~Q(site__in=going) if kind.of_area else Q())
        for kind in KINDS.values()
        if len(kind.site_columns) > (1 if kind.of_area else 0)
    }
    held = _counts(left_behind, stock)
    return f"other records of the stock name it ({_listed(held)})" if held else ""


def why_stock_stays(stock: Stock) -> str:
    """Empty if it can be removed: all that it sees is then the area's, and stays there."""
    if store.sent_to(stock).exists():
        return "has been sent records"
    if stock.area.uploads.exists() and stock.area.stocks.count() == 1:
        return "is the only stock of an area with records"
    removed = Change.objects.filter(upload__area=stock.area_id, upload__undoes=None)
    if removed.filter(before__owner=stock.pk).exists() or any(
        kind.records(stock.area).filter(stock=stock).exists() for kind in AREA_KINDS.values()
    ):
        return "has season totals or wire tags of its own"
    return "has publications" if stock.publications.exists() else ""


def _naming(columns: Sequence[str], sites: Sequence[Site]) -> Q:
    return reduce(or_, (Q(**{f"{column}__in": sites}) for column in columns), Q())


def _counts(wanted: Mapping[Kind, Q], scope: Scope) -> dict[Kind, int]:
    counts = {kind: kind.records(scope).filter(each).count() for kind, each in wanted.items()}
    return {kind: count for kind, count in counts.items() if count}


def _listed(counts: Mapping[Kind, int]) -> str:
    return "; ".join(f"{kind.label.lower()}: {count:,}" for kind, count in counts.items())
