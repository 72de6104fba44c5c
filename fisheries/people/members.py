"""Who works on a stock or an area, whichever way they came by their role."""

from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Q, QuerySet

from fisheries.models import Area, AreaMembership, Membership, Role, Scope, Stock


@dataclass
class StockWorker:
    """Someone's roles in single stocks of an area."""

    user: User
    memberships: list[Membership] = field(default_factory=list)

    @property
    def lowest(self) -> Role:
        return Role(min(each.role for each in self.memberships))


def holders(scope: Scope, role: Role) -> QuerySet[User]:
    """Those with at least that role, as `fisheries.access.role_in` has it, but for admins."""
    of_area = AreaMembership.objects.filter(area=scope.area_id, role__gte=role).values("user")
    held = Membership.objects.filter(role__gte=role)
    if isinstance(scope, Stock):
        own = Q(pk__in=held.filter(stock=scope).values("user"))
    else:
        theirs = held.filter(user=OuterRef(OuterRef("pk")), stock=OuterRef("pk"))
        somewhere = Q(pk__in=held.filter(stock__area=scope).values("user"))
        own = Q(somewhere, ~Exists(scope.stocks.filter(~Exists(theirs))))
    return User.objects.filter(Q(pk__in=of_area) | own, is_active=True)


def stock_workers(area: Area) -> list[StockWorker]:
    found: dict[int, StockWorker] = {}
    memberships = Membership.objects.filter(stock__area=area).select_related("user", "stock")
    for each in memberships.order_by("user__username", "stock__name"):
        found.setdefault(each.user_id, StockWorker(each.user)).memberships.append(each)
    return list(found.values())


def in_every_stock(area: Area) -> dict[User, Role]:
    """Those whose role in the area a further stock would take away, with that role."""
    stocks = area.stocks.count()
    given = dict(area.memberships.values_list("user", "role"))
    return {
        worker.user: worker.lowest
        for worker in stock_workers(area)
        if len(worker.memberships) == stocks and worker.lowest > given.get(worker.user.pk, 0)
    }


def as_role(role: int) -> str:
    """As in "added as crew" and "added as a viewer"."""
    return "crew" if role == Role.CREW else f"a {Role(role).label.lower()}"
