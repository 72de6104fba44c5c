"""Reading what has been published."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from django.db.models import Case, Prefetch, QuerySet, When
from django.db.models.functions import Coalesce, ExtractYear, TruncDate

from fisheries.access import Visitor, stocks_for
from fisheries.models import Stock
from publishing.models import Publication, PublishedResult

# A Result of no date, or of no one season, stands at the day on which it was published.
DAY = Coalesce("as_of", TruncDate("published_at"))
# Whenever it was published or corrected, a preseason bulletin comes before its season's weeks.
PRESEASON = Case(When(analysis="projection", week=None, then=1), default=0)
NEWEST_FIRST = (Coalesce("year", ExtractYear("published_at")).desc(), PRESEASON, DAY.desc(), "-id")


def visible_to(user: Visitor) -> QuerySet[Publication]:
    return Publication.objects.filter(stock__in=stocks_for(user))


def with_results(publications: QuerySet[Publication]) -> QuerySet[Publication]:
    results = Prefetch("results", PublishedResult.objects.defer("answer", "inputs"))
    return publications.select_related("stock", "replaced_by").prefetch_related(results)


def standing(stock: Stock) -> QuerySet[Publication]:
    """Those not replaced, from the latest date back. Correcting an old week keeps its place."""
    return stock.publications.filter(replaced_by=None).order_by(*NEWEST_FIRST)


def issued_by(stock: Stock, day: date | None) -> QuerySet[Publication]:
    """Those issued by the end of that day at the river, replaced or not. Without a day, all."""
    if day is None:
        return stock.publications.all()
    last_moment = datetime.combine(day, time.max, ZoneInfo(stock.timezone))
    return stock.publications.filter(published_at__lte=last_moment)


def newest_result(
    stock: Stock, analysis: str, year: int | None = None, as_of: date | None = None
) -> PublishedResult | None:
    """With a date, the last one of that season that stands on or before it."""
    publications = standing(stock).filter(results__analysis=analysis)
    if year := year or (stock.calendar.season_near(as_of) if as_of else None):
        publications = publications.filter(year=year)
    if as_of:
        publications = publications.alias(day=DAY).filter(day__lte=as_of)
    results = PublishedResult.objects.filter(analysis=analysis, publication__in=publications[:1])
    related = ("publication__stock", "publication__replaced_by")
    return results.defer("answer", "inputs").select_related(*related).first()
