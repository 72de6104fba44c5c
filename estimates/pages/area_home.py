"""An area's home: each of its stocks with its projection, and what to do next."""

from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from estimates.analysis import all_analyses
from estimates.area_links import cached_unseen
from estimates.models import Estimate
from estimates.pages.card_grid import drawn_cards
from estimates.pages.overview import in_order, working_ids
from fisheries.access import memberships_of, role_of, stock_view
from fisheries.models import Area, Role
from fisheries.routes import url_of
from fisheries.setup.area_steps import crew_step, unseen_steps
from fisheries.setup.checklist import Step


@require_safe
@stock_view(Role.VIEWER)
def area_home(request: HttpRequest, area: Area) -> HttpResponse:
    stocks, role = list(in_order(area.stocks.all())), role_of(request) or 0
    working = working_ids(request.user, memberships_of(request.user), stocks)
    steps = unseen_steps(area, cached_unseen(area)) if role >= Role.CREW else []
    if role >= Role.MANAGER:
        steps += [*_unprojected(area), *filter(None, [crew_step(area)])]
    context = {"stocks": stocks, "cards": drawn_cards(stocks, working, {}), "steps": steps}
    return render(request, "estimates/area_home.html", context)


def _unprojected(area: Area) -> Iterator[Step]:
    """Not the stocks that have only surveys or tags, which are not meant to be projected."""
    answers = Estimate.objects.filter(stock__area=area, analysis="projection", standing=True)
    projected = set(answers.exclude(summary={}).values_list("stock", flat=True))
    for stock in area.stocks.exclude(pk__in=projected):
        if all_analyses()["projection"].has_data(stock) or not stock.years():
            title, text = f"{stock} has no projection yet", "Its checklist says what is missing."
            yield Step(title, False, text, "Set it up", url_of(stock, "setup"))
