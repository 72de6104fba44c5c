"""Setting an area up: its stocks, and what each of its sites means for each."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fisheries.access import signed_in, stock_view
from fisheries.models import Area, Role, Site, Stock, prefetch_sites
from fisheries.routes import url_of
from fisheries.setup.editing import editing, saved, sent
from fisheries.setup.sister_stock import SisterStockForm
from fisheries.setup.sites import role_names, with_strata_after
from fisheries.setup.stock_forms import AreaForm


@require_safe
@stock_view(Role.MANAGER)
def setup(request: HttpRequest, area: Area) -> HttpResponse:
    stocks = area.stock_list()
    prefetch_sites(stocks)
    sites = with_strata_after(list(area.sites.all()))
    rows = [(site, [_cell(site, stock) for stock in stocks]) for site in sites]
    return render(request, "setup/area.html", {"stocks": stocks, "rows": rows})


@editing
def details(request: HttpRequest, area: Area) -> HttpResponse:
    # On a copy, or a refused name would still head the page.
    form = AreaForm(sent(request), instance=Area.objects.get(pk=area.pk))
    if form.is_valid():
        form.save()
        return saved(request, area, "The area's details are saved.")
    return render(request, "setup/area_details.html", {"form": form})


@editing
def new_stock(request: HttpRequest, area: Area) -> HttpResponse:
    form = SisterStockForm(area, signed_in(request), sent(request), request.GET.dict())
    if form.is_accepted():
        stock = form.save()
        has = " It has the records that the area holds for it." if stock.uploads.exists() else ""
        return saved(request, stock, f"{stock} is created.{has}")
    came_from = [stock for stock in form.stocks if stock.slug == request.GET.get("like")]
    back = url_of(came_from[0] if came_from else area, "setup")
    return render(request, "setup/sister_stock.html", {"form": form, "back": back})


def _cell(site: Site, stock: Stock) -> tuple[Stock, Site | None, list[str]]:
    """The site as the stock sees it, if it does, and its roles there."""
    seen = next((each for each in stock.site_list() if each == site), None)
    return stock, seen, role_names(seen) if seen else []
