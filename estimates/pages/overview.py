"""Every stock that someone may see, with its projection against its goal."""

from collections.abc import Sequence

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.db.models import F, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from estimates.analysis import all_analyses
from estimates.context import IN_SEASON
from estimates.models import Estimate
from estimates.pages import hooks
from estimates.pages.final_runs import final_runs
from estimates.pages.stock_cards import Card
from fisheries.access import memberships_of, stocks_for
from fisheries.models import Goal, Role, Stock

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
    page = Paginator(stocks.select_related("revision"), PER_PAGE).get_page(request.GET.get("page"))
    working = [s for s in page if user.is_superuser or roles.get(s.pk, 0) >= Role.CREW]
    cards = _working_cards(working)
    cards |= _issued_cards([stock for stock in page if stock.pk not in cards])
    # A prefetch would build a query for each stock, and take a quarter of the page's time.
    for goal in Goal.objects.filter(stock__in=list(cards)):
        cards[goal.stock_id].goals.append(goal)
    _link_to_other_analyses([card for card in cards.values() if card.working and not card.summary])
    context = {
        "page": page,
        "search": search,
        "projected": [cards[stock.pk] for stock in page if cards[stock.pk].summary],
        "others": [cards[stock.pk] for stock in page if not cards[stock.pk].summary],
        "manages": user.is_superuser or Role.MANAGER in roles.values(),
    }
    return render(request, "estimates/overview.html", context)


def _working_cards(stocks: Sequence[Stock]) -> dict[int, Card]:
    projection = all_analyses()["projection"]
    standing = Estimate.objects.filter(stock__in=stocks, analysis=projection.name, standing=True)
    slim = standing.values_list("stock_id", "year", "summary", "answered", named=True)
    found = {each.stock_id: each for each in slim}
    finals = final_runs(stocks, [estimate.year for estimate in found.values()])
    cards = {}
    for stock in stocks:
        card = cards[stock.pk] = Card(stock, stock.get_absolute_url(), working=True)
        if estimate := found.get(stock.pk):
            card.summary, card.year = estimate.summary, estimate.year
            card.stale = estimate.answered < stock.revision.latest_of(projection.kinds)
            card.final = finals.get((stock.pk, estimate.year))
    return cards


def _link_to_other_analyses(cards: Sequence[Card]) -> None:
    """A stock with no projection opens on something that it does have."""
    prefetch_related_objects([card.stock for card in cards], "sites")
    others = [each for name, each in all_analyses().items() if each.needs and name not in IN_SEASON]
    for card in cards:
        stock, sites = card.stock, list(card.stock.sites.all())
        suited = next((each for each in others if each.applies_to(stock, sites)), None)
        if suited and not card.stale:
            card.url = reverse("analysis", args=[stock.slug, suited.name])


def _issued_cards(stocks: Sequence[Stock]) -> dict[int, Card]:
    cards = {stock.pk: Card(stock, stock.get_absolute_url(), working=False) for stock in stocks}
    for hook in hooks.issued_projections if stocks else ():
        for pk, issued in hook(stocks).items():
            cards[pk].summary, cards[pk].year, cards[pk].url = (
                issued.summary,
                issued.year,
                issued.url,
            )
    return cards
