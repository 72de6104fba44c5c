"""Who may do what. Everything is private until a membership or a public stock says otherwise."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from fisheries.models import Area, AreaMembership, Membership, Role, Scope, Stock

Visitor = AbstractBaseUser | AnonymousUser
View = Callable[..., HttpResponseBase]


def role_in(scope: Scope, user: Visitor) -> Role | None:
    """None for an outsider. Anyone is a viewer of a public stock.

    A role in an area holds in all its stocks, and a role in all its stocks holds in the area.
    """
    if isinstance(user, User) and user.is_active:
        if user.is_superuser:
            return Role.ADMIN
        of_area = AreaMembership.objects.filter(user=user, area=scope.area_id).values_list("role")
        if isinstance(scope, Stock):
            own = Membership.objects.filter(user=user, stock=scope).values_list("role")
            held = [role for (role,) in of_area.union(own)]
        else:
            in_each = Membership.objects.filter(user=user, stock=OuterRef("pk")).values("role")
            roles = scope.stocks.annotate(role=Subquery(in_each)).values_list("role", flat=True)
            held = [*(role for (role,) in of_area), min((role or 0 for role in roles), default=0)]
        if any(held):
            return Role(max(held))
    return Role.VIEWER if isinstance(scope, Stock) and scope.public else None


def memberships_of(user: Visitor) -> dict[int, Role]:
    """By stock id, with those held through an area. Being an admin is no membership."""
    if not (isinstance(user, User) and user.is_active):
        return {}
    own = Membership.objects.filter(user=user).values_list("stock", "role")
    of_areas = AreaMembership.objects.filter(user=user, area__stocks__isnull=False)
    held = own.union(of_areas.values_list("area__stocks", "role"))
    return {stock: Role(role) for stock, role in sorted(held)}  # the highest comes last


def may(user: Visitor, role: Role, scope: Scope) -> bool:
    return (role_in(scope, user) or 0) >= role


def stocks_for(user: Visitor, role: Role = Role.VIEWER) -> QuerySet[Stock]:
    """The stocks in which the user has at least that role."""
    allowed = Q(public=True) if role == Role.VIEWER else Q(pk__in=[])
    if isinstance(user, User) and user.is_active:
        if user.is_superuser:
            return Stock.objects.all()
        allowed |= _held(user, role)
    return Stock.objects.filter(allowed)


def areas_for(user: Visitor, role: Role = Role.VIEWER) -> QuerySet[Area]:
    """The areas in which the user has at least that role."""
    if not (isinstance(user, User) and user.is_active):
        return Area.objects.none()
    if user.is_superuser:
        return Area.objects.all()
    stocks = Stock.objects.filter(area=OuterRef("pk"))
    in_every_stock = Exists(stocks) & ~Exists(stocks.exclude(_held(user, role)))
    given = AreaMembership.objects.filter(user=user, role__gte=role).values("area")
    return Area.objects.filter(Q(pk__in=given) | in_every_stock)


def _held(user: User, role: Role) -> Q:
    stocks = Membership.objects.filter(user=user, role__gte=role).values("stock")
    areas = AreaMembership.objects.filter(user=user, role__gte=role).values("area")
    return Q(pk__in=stocks) | Q(area__in=areas)


def stock_view(needs: Role) -> Callable[[View], View]:
    """Turn a route's `slug` into the view's stock, for those who hold the role.

    Under a route of `fisheries.routes.for_both` it may be an area. An outsider cannot tell a
    private stock or area from one that does not exist.
    """

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(
            request: HttpRequest, slug: str, of_area: bool = False, **route: Any
        ) -> HttpResponseBase:
            found: Any = (Area if of_area else Stock).objects.filter(slug=slug)
            scope = next(iter(found.order_by()), None)  # nothing to sort
            role = role_in(scope, request.user) if scope else None
            if role is not None and role >= needs:
                # For the page's navigation.
                vars(request).update(scope=scope, stock=None if of_area else scope, role=role)
                return view(request, scope, **route)
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            raise Http404 if role is None else PermissionDenied

        return guarded

    return guard


def role_of(request: HttpRequest) -> Role | None:
    """The role that `stock_view` found for this request."""
    role: Role | None = getattr(request, "role", None)
    return role


def signed_in(request: HttpRequest) -> User:
    """The user, in a view that only the signed-in can reach."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user
