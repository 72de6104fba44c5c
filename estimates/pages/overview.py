"""Every stock that someone may see, with its projection against its goal."""

from collections.abc import Mapping, Sequence

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.db.models import Count, Exists, Max, Min, OuterRef, QuerySet, Window
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from estimates.pages.card_grid import drawn_cards
from estimates.pages.stock_cards import AreaLabel
from fisheries.access import Visitor, areas_for, memberships_of, stocks_for
from fisheries.models import Area, Role, Stock

PER_PAGE = 18


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    user = request.user
    stocks, roles = stocks_for(user), memberships_of(user)
    if not user.is_authenticated and not stocks.exists():
        return redirect_to_login(request.get_full_path())
    if search := request.GET.get("q", "").replace("\0", "").strip():
        stocks = stocks.filter(name__icontains=search)
    page = Paginator(in_order(stocks), PER_PAGE).get_page(request.GET.get("page"))
    listed = list(page)
    context = {
        "page": page,
        "search": search,
        "cards": drawn_cards(listed, working_ids(user, roles, listed), _shared_areas(user, listed)),
        "manages": user.is_superuser or Role.MANAGER in roles.values(),
    }
    return render(request, "estimates/overview.html", context)


def in_order(stocks: QuerySet[Stock]) -> QuerySet[Stock]:
    """Rivers with fish arriving now come first, and the stocks of an area stay together."""
    newest, name = (Window(each, partition_by="area") for each in (Max("newest_date"), Min("name")))
    stocks = stocks.order_by(newest.desc(nulls_last=True), name.asc(), "area", "name")
    stocks = stocks.annotate(listed_in_area=Window(Count("pk"), partition_by="area"))
    # Only what tells whether the cards have changed.
    return stocks.select_related("revision").only("area", "timezone", "revision__number")


def working_ids(user: Visitor, roles: Mapping[int, Role], stocks: Sequence[Stock]) -> list[int]:
    """The stocks whose working estimates the user may see."""
    is_admin = getattr(user, "is_superuser", False)
    return [s.pk for s in stocks if is_admin or roles.get(s.pk, 0) >= Role.CREW]


def _shared_areas(user: Visitor, stocks: Sequence[Stock]) -> dict[int, AreaLabel]:
    """By id, those with several stocks in the list. `stocks` come from `in_order`."""
    shared = {stock.area_id for stock in stocks if vars(stock)["listed_in_area"] > 1}
    is_open = Exists(areas_for(user).filter(pk=OuterRef("pk")))
    return {
        area.pk: AreaLabel(area.name, area.get_absolute_url() if area.is_open else "")
        for area in (Area.objects.filter(pk__in=shared).annotate(is_open=is_open) if shared else ())
    }
