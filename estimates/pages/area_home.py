"""An area's home: each of its stocks, with its projection against its goal."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from estimates.pages.overview import cards_for, in_order
from fisheries.access import memberships_of, stock_view
from fisheries.models import Area, Role


@require_safe
@stock_view(Role.VIEWER)
def area_home(request: HttpRequest, area: Area) -> HttpResponse:
    stocks = list(in_order(area.stocks.all()))
    cards = cards_for(request.user, memberships_of(request.user), stocks)
    return render(request, "estimates/area_home.html", {"cards": cards})
