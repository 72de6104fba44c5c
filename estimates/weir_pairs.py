"""Telling Set-up of the weirs that seem to count the same fish, from the stored weir Result."""

from estimates.models import Estimate
from fisheries.models import Stock
from fisheries.setup.hooks import WeirPair


def stored_pairs(stock: Stock) -> list[WeirPair]:
    answers = Estimate.objects.filter(stock=stock, analysis="weir", standing=True)
    summary = answers.values_list("summary", flat=True).first() or {}
    return [WeirPair(**pair) for pair in summary.get("same_fish", [])]
