"""Setting a stock up. Saving a stock, site or goal is what marks its estimates stale."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from fisheries import store
from fisheries.access import View, signed_in, stock_view
from fisheries.kinds import KINDS
from fisheries.models import Role, SiteRole, Stock
from fisheries.setup.checklist import Checklist
from fisheries.setup.sites import ROLES, SiteForm, parties_in_rule, records_at
from fisheries.setup.stock_forms import ForecastForm, NewStockForm, StockForm
from fisheries.setup.tables import Table


def editing(view: Callable[..., HttpResponse]) -> View:
    """For managers. A change is checked and saved with no upload or other change in between."""

    @stock_view(Role.MANAGER)
    @wraps(view)
    def edit(request: HttpRequest, stock: Stock, **route: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, stock, **route)
        with store.locked(stock):
            return view(request, Stock.objects.get(pk=stock.pk), **route)

    return edit


@login_required
def new_stock(request: HttpRequest) -> HttpResponse:
    if not signed_in(request).is_superuser:
        raise PermissionDenied("Only an administrator can add a stock.")
    form = NewStockForm(_sent(request))
    if form.is_valid():
        try:
            with transaction.atomic():
                stock = form.save()
        except IntegrityError:  # the button was pressed twice
            form.add_error("name", "There is already a stock of that name.")
        else:
            return _saved(request, stock, f"{stock} is created.")
    return render(request, "setup/new_stock.html", {"form": form})


@require_safe
@stock_view(Role.MANAGER)
def setup(request: HttpRequest, stock: Stock) -> HttpResponse:
    checklist, rule = Checklist(stock), stock.harvest_rule
    base, shares = rule.get("base_catch", {}), rule.get("shares", {})
    context = {
        "checklist": checklist,
        "sites": [(s, [ROLES[SiteRole(role)][0] for role in s.roles]) for s in checklist.sites],
        "size_classes": [(name, stock.size_classes[name]) for name in stock.size_class_names()],
        "parties": [(n, base.get(n), 100 * shares.get(n, 0)) for n in parties_in_rule(stock)],
    }
    return render(request, "setup/setup.html", context)


@editing
def details(request: HttpRequest, stock: Stock) -> HttpResponse:
    # On a copy, or a refused name would still head the page.
    form = StockForm(_sent(request), instance=Stock.objects.get(pk=stock.pk))
    if form.is_valid():
        if form.has_changed():
            form.save()
        return _saved(request, stock, "The stock's details are saved.")
    removable = signed_in(request).is_superuser and not stock.uploads.exists()
    return render(request, "setup/details.html", {"form": form, "removable": removable})


@require_POST
@stock_view(Role.ADMIN)
def remove_stock(request: HttpRequest, stock: Stock) -> HttpResponse:
    with store.locked(stock):
        if stock.uploads.exists():
            messages.error(request, f"{stock} has been sent records, so it cannot be removed.")
            return redirect("setup", stock.slug)
        stock.delete()
    messages.success(request, f"{stock} is removed.")
    return redirect("overview")


@editing
def site(request: HttpRequest, stock: Stock, site_slug: str | None = None) -> HttpResponse:
    stored = get_object_or_404(stock.sites, slug=site_slug) if site_slug else None
    context = {"name": stored and stored.name, "site": stored}
    form = SiteForm(stock, _sent(request), stored)
    if form.is_valid():
        saved = form.save() if form.has_changed() else form.instance
        response = _saved(request, stock, f"{saved} is saved.")
        return redirect("new-site", stock.slug) if "another" in request.POST else response
    held = records_at(stored).items() if stored else ()
    return render(request, "setup/site.html", context | {"form": form, "held": held})


@require_POST
@editing
def remove_site(request: HttpRequest, stock: Stock, site_slug: str) -> HttpResponse:
    stored = get_object_or_404(stock.sites, slug=site_slug)
    if held := records_at(stored):
        counts = "; ".join(f"{kind.label.lower()}: {count:,}" for kind, count in held.items())
        messages.error(request, f"{stored} cannot be removed, as it has records ({counts}).")
        return redirect("setup-site", stock.slug, site_slug)
    stored.delete()
    return _saved(request, stock, f"{stored} is removed.")


@editing
def table(request: HttpRequest, stock: Stock, rows: type[Table]) -> HttpResponse:
    form = rows.of(stock, _sent(request))
    if form.is_valid():
        form.save()
        return _saved(request, stock, rows.saved)
    return render(request, rows.page, {"table": form})


@editing
def forecast(request: HttpRequest, stock: Stock) -> HttpResponse:
    runs, year = KINDS["runs"], stock.this_season()
    issued = runs.records(stock).filter(year=year).values(*ForecastForm.base_fields).first()
    form = ForecastForm(_sent(request), initial=issued or {"year": year})
    if not form.is_valid():
        return render(request, "setup/forecast.html", {"form": form})
    batch = store.Batch(runs, [store.Row(0, form.cleaned_data)])
    store.commit(stock, [batch], user=signed_in(request), source="Forecast entered in set-up")
    return _saved(request, stock, f"The forecast for {form.cleaned_data['year']} is saved.")


def _sent(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _saved(request: HttpRequest, stock: Stock, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("setup", stock.slug)
