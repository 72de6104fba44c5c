"""The links from a stock's pages to its area and its sister stocks."""

from django.db.models import Max

from estimates.html_cache import get_or_draw
from estimates.models import Revision
from fisheries.access import Visitor, may, stocks_for
from fisheries.models import Area, Role, Scope, Stock
from fisheries.unseen import Unseen, unseen_in, with_may_miss


def related_scopes(scope: Scope, user: Visitor) -> list[Scope]:
    """The area and its stocks, so far as the user may see them. Empty for a stock by itself."""
    if isinstance(scope, Area):
        return [scope, *scope.stock_list()]
    in_area = Stock.objects.filter(area=scope.area_id)
    may_miss = list(with_may_miss(in_area).values_list("may_miss", flat=True)[:2])  # type: ignore[misc]
    if len(may_miss) == 1:
        has_more = may_miss[0] and may(user, Role.CREW, scope.area) and cached_unseen(scope.area)
        return [scope.area, scope] if has_more else []
    related: list[Scope] = [scope.area] if may(user, Role.VIEWER, scope.area) else []
    related += stocks_for(user).filter(area=scope.area_id)
    return related if len(related) > 1 else []


def cached_unseen(area: Area) -> Unseen:
    """Finding them reads all the area's records."""
    revisions = Revision.objects.filter(stock__area=area).values_list("stock", "number")
    basis = set(revisions), area.uploads.aggregate(last=Max("pk"))["last"]
    return get_or_draw(f"unseen {area.pk}", basis, lambda: unseen_in(Area.objects.get(pk=area.pk)))
