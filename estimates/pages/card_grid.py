"""The Overview's cards, drawn again only when one of their stocks or projections has changed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from estimates.analyses.projection.details import ProjectionSummary
from estimates.analysis import all_analyses
from estimates.context import IN_SEASON
from estimates.html_cache import get_or_draw
from estimates.models import ANSWER_KEY, Estimate
from estimates.pages import hooks
from estimates.pages.final_runs import final_runs
from estimates.pages.stock_cards import AreaLabel, Card
from estimates.plain import typed
from fisheries.models import Goal, Stock, prefetch_sites


def drawn_cards(
    stocks: Sequence[Stock], working: Sequence[int], areas: Mapping[int, AreaLabel]
) -> SafeString:
    """Those whose ids are in `working` show the working estimate, the rest what is published."""
    ids = [stock.pk for stock in stocks]
    issued = [pk for pk in ids if pk not in working]
    basis = (
        [(stock.revision.number, stock.today()) for stock in stocks],
        set(_projections(working).values_list("pk", *ANSWER_KEY)),
        all_analyses()["projection"].method_version if working else None,
        [hook(issued) for hook in hooks.cache_bases] if issued else None,
    )
    name = f"cards {ids} {list(working)} {sorted(areas.items())}"
    return get_or_draw(name, basis, lambda: _draw(ids, working, areas))


def _projections(ids: Sequence[int]) -> QuerySet[Estimate]:
    return Estimate.objects.filter(stock__in=ids, analysis="projection", standing=True)


def _draw(ids: Sequence[int], working: Sequence[int], areas: Mapping[int, AreaLabel]) -> SafeString:
    found = Stock.objects.select_related("revision").in_bulk(ids)
    stocks = [found[pk] for pk in ids if pk in found]
    cards = _working_cards([stock for stock in stocks if stock.pk in working])
    cards |= _issued_cards([stock for stock in stocks if stock.pk not in cards])
    for card in cards.values():
        card.area = areas.get(card.stock.area_id)
    # A prefetch would build a query for each stock, which is slow.
    for goal in Goal.objects.filter(stock__in=list(cards)):
        cards[goal.stock_id].goals.append(goal.as_data())
    _link_to_other_analyses([card for card in cards.values() if card.working and not card.summary])
    context = {
        "projected": [cards[stock.pk] for stock in stocks if cards[stock.pk].summary],
        "others": [cards[stock.pk] for stock in stocks if not cards[stock.pk].summary],
    }
    return render_to_string("estimates/cards.html", context)


def _working_cards(stocks: Sequence[Stock]) -> dict[int, Card]:
    projection = all_analyses()["projection"]
    standing = _projections([stock.pk for stock in stocks])
    slim = standing.only("stock_id", "analysis", "year", "summary", *ANSWER_KEY)
    found = {each.stock_id: each for each in slim}
    finals = final_runs(stocks, [estimate.year for estimate in found.values()])
    cards = {}
    for stock in stocks:
        card = cards[stock.pk] = Card(stock, stock.get_absolute_url(), working=True)
        if estimate := found.get(stock.pk):
            card.year = estimate.year
            card.summary = _summary(estimate.summary) if estimate.by_current_method else None
            latest = stock.revision.latest_of(projection.kinds)
            card.stale = estimate.is_stale(latest, stock.today())
            card.final = finals.get((stock.pk, estimate.year))
    return cards


def _link_to_other_analyses(cards: Sequence[Card]) -> None:
    """A stock with no projection opens on something that it does have."""
    prefetch_sites([card.stock for card in cards])
    others = [each for name, each in all_analyses().items() if each.needs and name not in IN_SEASON]
    for card in cards:
        stock, sites = card.stock, card.stock.site_list()
        suited = next((each for each in others if each.applies_to(stock, sites)), None)
        if suited and not card.stale:
            card.url = reverse("analysis", args=[stock.slug, suited.name])


def _issued_cards(stocks: Sequence[Stock]) -> dict[int, Card]:
    cards = {stock.pk: Card(stock, stock.get_absolute_url(), working=False) for stock in stocks}
    for hook in hooks.issued_projections if stocks else ():
        for pk, issued in hook(stocks).items():
            cards[pk].summary, cards[pk].year, cards[pk].url = (
                _summary(issued.summary),
                issued.year,
                issued.url,
            )
    return cards


def _summary(stored: Mapping[str, Any]) -> ProjectionSummary | None:
    return typed(ProjectionSummary, stored) if stored else None
