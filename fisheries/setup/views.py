"""Setting a stock up. Saving a stock, site or goal is what marks its estimates stale."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from fisheries import store
from fisheries.access import signed_in, stock_view
from fisheries.kinds import KINDS
from fisheries.models import Role, Stock
from fisheries.setup.checklist import Checklist, forecast_season
from fisheries.setup.editing import editing, manages_area, saved, sent
from fisheries.setup.removal import why_stock_stays
from fisheries.setup.same_fish import open_questions
from fisheries.setup.sites import parties_in_rule, role_names, with_strata_after
from fisheries.setup.stock_forms import ForecastForm, NewStockForm, StockForm
from fisheries.setup.tables import Table, goals_by_river


@login_required
def new_stock(request: HttpRequest) -> HttpResponse:
    if not signed_in(request).is_superuser:
        raise PermissionDenied("Only an administrator can add a stock.")
    form = NewStockForm(sent(request))
    if form.is_valid():
        try:
            with transaction.atomic():
                stock = form.save()
        except IntegrityError:  # the button was pressed twice
            form.add_error("name", "There is already a stock of that name.")
        else:
            return saved(request, stock, f"{stock} is created.")
    return render(request, "setup/new_stock.html", {"form": form})


@require_safe
@stock_view(Role.MANAGER)
def setup(request: HttpRequest, stock: Stock) -> HttpResponse:
    of_area, rule = manages_area(request, stock), stock.harvest_rule
    checklist = Checklist(stock, of_area)
    sites = with_strata_after(checklist.sites)
    names = {site.pk: site.name for site in sites}
    base, shares = rule.get("base_catch", {}), rule.get("shares", {})
    context = {
        "checklist": checklist,
        "questions": open_questions(stock, sites),
        "manages_area": of_area,
        "sites": [(site, role_names(site), names.get(site.part_of_id or 0)) for site in sites],
        "goals": goals_by_river(stock),
        "size_classes": [(name, stock.size_classes[name]) for name in stock.size_class_names()],
        "parties": [(n, base.get(n), 100 * shares.get(n, 0)) for n in parties_in_rule(stock)],
    }
    return render(request, "setup/setup.html", context)


@editing
def details(request: HttpRequest, stock: Stock) -> HttpResponse:
    form = StockForm(stock, sent(request), manages_area(request, stock))
    if form.is_accepted():
        if form.has_changed():
            form.save()
        return saved(request, stock, "The stock's details are saved.")
    removable = _may_remove(request, stock) and not why_stock_stays(stock)
    context = {"form": form, "removable": removable, "shared": form.shared}
    return render(request, "setup/details.html", context)


@require_POST
@editing
def remove_stock(request: HttpRequest, stock: Stock) -> HttpResponse:
    if not _may_remove(request, stock):
        raise PermissionDenied("Only an administrator can remove this stock.")
    if why := why_stock_stays(stock):
        messages.error(request, f"{stock} {why}, so it cannot be removed.")
        return redirect("setup", stock.slug)
    stock.delete()
    messages.success(request, f"{stock} is removed.")
    return redirect("overview")


@editing
def table(request: HttpRequest, stock: Stock, rows: type[Table]) -> HttpResponse:
    form = rows.of(stock, sent(request))
    if form.is_valid():
        form.save()
        return saved(request, stock, rows.saved)
    return render(request, rows.page, {"table": form})


@editing
def forecast(request: HttpRequest, stock: Stock) -> HttpResponse:
    runs, year = KINDS["runs"], forecast_season(stock)
    issued = runs.records(stock).filter(year=year).values(*ForecastForm.base_fields).first()
    form = ForecastForm(sent(request), initial=issued or {"year": year})
    if not form.is_valid():
        return render(request, "setup/forecast.html", {"form": form})
    batch = store.Batch(runs, [store.Row(0, form.cleaned_data)])
    store.commit(stock, [batch], user=signed_in(request), source="Forecast entered in set-up")
    return saved(request, stock, f"The forecast for {form.cleaned_data['year']} is saved.")


def _may_remove(request: HttpRequest, stock: Stock) -> bool:
    """Those who could add it again."""
    is_admin = signed_in(request).is_superuser
    return is_admin or (stock.area.stocks.count() > 1 and manages_area(request, stock))
