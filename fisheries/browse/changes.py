"""The part of an area's history that a stock may see: the changes to the records of its view."""

from datetime import date
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Exists, OuterRef, Q, QuerySet

from fisheries.kinds.definition import Kind
from fisheries.models import Change, Scope, Site, Stock
from fisheries.scopes import View, needs_owner


def changes_seen(scope: Scope, kind: Kind) -> QuerySet[Change]:
    """Of the records that it sees, or saw until they were removed."""
    changes = _changes(scope, kind)
    if not (isinstance(scope, Stock) and kind.of_area):
        return changes
    standing, removed = kind.records(scope).values("id"), removals(scope, kind).values("record_id")
    return changes.filter(Q(record_id__in=standing) | Q(record_id__in=removed))


def removals(scope: Scope, kind: Kind, **filters: Any) -> QuerySet[Change]:
    """For each of its records that was removed and not brought back, the change that did it."""
    later = Change.objects.filter(
        kind=kind.name, record_id=OuterRef("record_id"), id__gt=OuterRef("id")
    )
    found = _changes(scope, kind).filter(~Exists(later), action=Change.Action.REMOVED, **filters)
    if not (isinstance(scope, Stock) and kind.of_area):
        return found
    if kind.of_fish:
        # A removal from before there were areas names no species: it is that of its stock.
        unnamed = ~Q(before__has_key="species") & Q(upload__stocks=scope)
        found = found.filter(Q(before__species=scope.species_key) | Q(pk__in=found.filter(unnamed)))
    return found.exclude(pk__in=_out_of_view(scope, kind, found))


def _changes(scope: Scope, kind: Kind) -> QuerySet[Change]:
    changes = Change.objects.filter(kind=kind.name, upload__area=scope.area_id)
    if isinstance(scope, Stock) and not kind.of_area:
        return changes.filter(upload__stock=scope)
    return changes


def _out_of_view(stock: Stock, kind: Kind, found: QuerySet[Change]) -> list[int]:
    """By site and day, since one undoing may have removed a great many fish."""
    places = found.order_by().values_list(
        "before__site", "before__date", "before__owner", "before__species", "upload__stock"
    )
    if not (groups := list(places.annotate(ids=ArrayAgg("id")))):
        return []
    view = View.of(stock, stock.site_list())
    sites = set(Site.objects.filter(area=stock.area_id).values_list("slug", flat=True))
    unseen: list[int] = []
    for site, text, owner, species, sent_to, ids in groups:
        day = date.fromisoformat(text) if text else None
        if species is None and needs_owner(kind, day):
            owner = sent_to
        place = {"site": site, "date": day, "species": stock.species_key}
        if not (view.sees(kind, place, owner) if site in sites else sent_to == stock.pk):
            unseen += ids
    return unseen
