"""Keeping each stock's and area's summary of its records, and telling the stocks of changes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import Max, Q

from fisheries import scopes
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.kinds.definition import Kind
from fisheries.models import Area, Change, Scope, Stock, Upload
from fisheries.models.areas import lock_area
from fisheries.signals import records_changed
from fisheries.store.rows import Step


def announce(upload: Upload, steps: Sequence[Step], views: Iterable[scopes.View]) -> None:
    """Tell the stocks that saw or now see what the steps changed, and no others."""
    by_kind: dict[str, list[Step]] = {}
    for step in steps:
        by_kind.setdefault(step.kind.name, []).append(step)
    for view in views:
        stock = upload.stock if upload.stock and upload.stock == view.stock else view.stock
        if seen := [name for name, each in by_kind.items() if _sees(view, upload, each)]:
            upload.stocks.add(stock)
            announce_kinds(stock, seen)
    if shared := by_kind.keys() & AREA_KINDS:
        summarise(upload.area, shared)


def announce_kinds(stock: Stock, kinds: Collection[str]) -> None:
    summarise(stock, kinds)
    records_changed.send(Stock, stock=stock, kinds=set(kinds))


def summarise(scope: Scope, kinds: Collection[str]) -> None:
    """`kinds` are those that may have changed."""
    scope.refresh_from_db(fields=["seasons", "newest_date"])
    for name in kinds:
        if (years := seasons_with(scope, KINDS[name])) or name in scope.seasons:
            scope.seasons[name] = years
    newest = _newest_date(scope, kinds)
    if scope.newest_date and not (newest and newest >= scope.newest_date):
        others = _newest_date(scope, scope.seasons.keys() - set(kinds))
        newest = max(filter(None, [newest, others]), default=None)
    scope.newest_date = newest
    stored = type(scope)._default_manager.filter(pk=scope.pk)
    stored.update(seasons=scope.seasons, newest_date=scope.newest_date)


def _newest_date(scope: Scope, kinds: Iterable[str]) -> date | None:
    held = (KINDS[name] for name in kinds if scope.seasons.get(name) and KINDS[name].of_fish)
    tables = (k.model._default_manager.filter(scopes.visible(k, scope)) for k in held)
    days = (t.filter(date__lte=scope.today()).aggregate(day=Max("date"))["day"] for t in tables)
    return max(filter(None, days), default=None)


def follow_view(stock: Stock, former_species: str = "", **_: Any) -> None:
    """The stock sees other records than it did: bring its summary and its history into line."""
    area = lock_area(stock.area_id)
    held = [KINDS[name] for name, years in area.seasons.items() if years]
    if not held and not stock.sent_uploads.exists():
        return
    if former_species not in ("", stock.species_key) and renames_records(area, former_species):
        _rename_species(area, [kind for kind in held if kind.of_fish], former_species, stock)
    _leave_with_sisters(stock, [kind for kind in held if kind.of_fish])
    summarise(stock, {*stock.seasons, *(kind.name for kind in held)})
    for kind in held:
        seen = kind.model._default_manager.filter(scopes.visible(kind, stock))
        changes = Change.objects.filter(kind=kind.name, record_id__in=seen.values("pk"))
        touched = Q(pk__in=seen.values("origin")) | Q(pk__in=changes.values("upload"))
        stock.uploads.add(*area.uploads.filter(touched).values_list("pk", flat=True))


def _leave_with_sisters(stock: Stock, kinds: list[Kind]) -> None:
    """A season's figure or wire tag that came before any stock stays with the first to see it."""
    others = Stock.objects.filter(area=stock.area_id).exclude(pk=stock.pk).order_by("pk")
    for sister in (other for other in others if other.species_key == stock.species_key):
        for kind in kinds:
            both = scopes.visible(kind, stock) & scopes.visible(kind, sister)
            undated = Q(date=None) if kind.in_window else Q()
            kind.model._default_manager.filter(both, undated, stock=None).update(stock=sister)


def renames_records(area: Area, former: str) -> bool:
    """Where the area knows no other stock or species, a corrected name is that of its records."""
    kinds = [kind for name, kind in KINDS.items() if kind.of_fish and area.years(name)]
    return area.stocks.count() == 1 and not any(
        kind.records(area).exclude(species=former).exists() for kind in kinds
    )


def _rename_species(area: Area, kinds: list[Kind], former: str, stock: Stock) -> None:
    for kind in kinds:
        kind.records(area).update(species=stock.species_key)
    for removal in Change.objects.filter(upload__area=area, before__species=former):
        removal.before["species"] = stock.species_key
        removal.save(update_fields=["before"])


def _sees(view: scopes.View, upload: Upload, steps: list[Step]) -> bool:
    if not steps[0].kind.of_area:
        return view.stock == upload.stock
    own = {"species": upload.stock.species_key if upload.stock else ""}
    return any(
        view.sees(step.kind, own | step.values, step.owner)
        or (step.stored and view.sees(step.kind, own | step.stored.values, step.stored.owner))
        for step in steps
    )


def seasons_with(scope: Scope, kind: Kind, *wanted: Q) -> list[int]:
    """The seasons in which the scope has such records."""
    records = kind.model._default_manager.filter(scopes.visible(kind, scope), *wanted)
    if not scope.calendar.spans_new_year:
        return list(records.order_by("year").values_list("year", flat=True).distinct())
    days: Iterable[Mapping[str, Any]] = records.values("year", "date").distinct()
    return sorted({scopes.season_of(scope, kind, day) for day in days})
