"""What publishing adds to the Overview, Season and Track record pages."""

from collections.abc import Sequence

from django.db.models import Count, Max

from estimates.pages.hooks import Issued
from estimates.report import Partial, Section, Shown
from fisheries.models import Stock
from publishing import published
from publishing.figures import PROJECTION
from publishing.models import Publication


def cache_basis(stock_ids: Sequence[int]) -> object:
    """Publications never change and their numbers only rise, so this tells every set apart."""
    return Publication.objects.filter(stock__in=stock_ids).aggregate(Max("id"), Count("id"))


def issued_projections(stocks: Sequence[Stock]) -> dict[int, Issued]:
    standing = Publication.objects.filter(stock__in=stocks, analysis=PROJECTION, replaced_by=None)
    newest = standing.order_by("stock_id", *published.NEWEST_FIRST).distinct("stock_id")
    return {
        each.stock_id: Issued(each.summary, each.year or 0, each.get_absolute_url())
        for each in newest.select_related("stock")
    }


def sections(shown: Shown) -> Sequence[Section]:
    # Imported here, as every command loads this module and few need to draw.
    from publishing.bulletin.other import issued_words
    from publishing.pages import track_record

    result = shown.result
    if result.analysis == "hindcast":
        return list(track_record.sections(shown))
    issued = published.issued_by(shown.stock, result.as_of if shown.replayed else None)
    issued = issued.filter(analysis=result.analysis)
    of_the_season = issued.filter(year=result.year) if result.year else issued
    by_week = list(of_the_season.order_by(*published.NEWEST_FIRST))
    replaced = {each.replaces_id for each in by_week}
    listed = [(each, issued_words(each)) for each in by_week if each.pk not in replaced]
    text = "These stand as they were issued, whatever the working estimate says now."
    table = Partial("publishing/issued.html", {"listed": listed})
    return [Section("What has been issued", [table], text)] if listed else []
