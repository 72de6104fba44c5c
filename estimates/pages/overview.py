"""Every stock that someone may see, with its projection against its goal."""

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from estimates.pages.card_grid import drawn_cards
from fisheries.access import memberships_of, stocks_for
from fisheries.models import Role

PER_PAGE = 18


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    user = request.user
    stocks, roles = stocks_for(user), memberships_of(user)
    if not user.is_authenticated and not stocks.exists():
        return redirect_to_login(request.get_full_path())
    if search := request.GET.get("q", "").replace("\0", "").strip():
        stocks = stocks.filter(name__icontains=search)
    # Rivers with fish arriving now come first.
    stocks = stocks.order_by(F("newest_date").desc(nulls_last=True), "name")
    # Only what tells whether the cards have changed.
    slim = stocks.select_related("revision").only("timezone", "revision__number")
    page = Paginator(slim, PER_PAGE).get_page(request.GET.get("page"))
    working = [s.pk for s in page if user.is_superuser or roles.get(s.pk, 0) >= Role.CREW]
    context = {
        "page": page,
        "search": search,
        "cards": drawn_cards(list(page), working),
        "manages": user.is_superuser or Role.MANAGER in roles.values(),
    }
    return render(request, "estimates/overview.html", context)
