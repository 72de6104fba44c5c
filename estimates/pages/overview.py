"""Every stock that someone may see, with its projection against its goal."""

from collections.abc import Mapping, Sequence

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from estimates.pages.card_grid import drawn_cards
from fisheries.access import Visitor, memberships_of, stocks_for
from fisheries.models import Role, Stock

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
    context = {
        "page": page,
        "search": search,
        "cards": cards_for(user, roles, list(page)),
        "manages": user.is_superuser or Role.MANAGER in roles.values(),
    }
    return render(request, "estimates/overview.html", context)


def in_order(stocks: QuerySet[Stock]) -> QuerySet[Stock]:
    """Rivers with fish arriving now come first."""
    stocks = stocks.order_by(F("newest_date").desc(nulls_last=True), "name")
    # Only what tells whether the cards have changed.
    return stocks.select_related("revision").only("area", "timezone", "revision__number")


def cards_for(user: Visitor, roles: Mapping[int, Role], stocks: Sequence[Stock]) -> SafeString:
    is_admin = getattr(user, "is_superuser", False)
    working = [s.pk for s in stocks if is_admin or roles.get(s.pk, 0) >= Role.CREW]
    return drawn_cards(stocks, working)
