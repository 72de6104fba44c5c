"""Who may do what. Everything is private until a membership or a public stock says otherwise."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from fisheries.models import Membership, Role, Stock

Visitor = AbstractBaseUser | AnonymousUser
View = Callable[..., HttpResponseBase]


def role_in(stock: Stock, user: Visitor) -> Role | None:
    """None for an outsider. Anyone is a viewer of a public stock."""
    if isinstance(user, User) and user.is_active:
        if user.is_superuser:
            return Role.ADMIN
        held = Membership.objects.filter(user=user, stock=stock).values_list("role", flat=True)
        if held:
            return Role(held[0])
    return Role.VIEWER if stock.public else None


def memberships_of(user: Visitor) -> dict[int, Role]:
    """By stock id. Being an admin, or a stock's being public, is no membership."""
    if not (isinstance(user, User) and user.is_active):
        return {}
    held = Membership.objects.filter(user=user).values_list("stock_id", "role")
    return {stock: Role(role) for stock, role in held}


def may(user: Visitor, role: Role, stock: Stock) -> bool:
    return (role_in(stock, user) or 0) >= role


def stocks_for(user: Visitor, role: Role = Role.VIEWER) -> QuerySet[Stock]:
    """The stocks in which the user has at least that role."""
    allowed = Q(public=True) if role == Role.VIEWER else Q(pk__in=[])
    if isinstance(user, User) and user.is_active:
        if user.is_superuser:
            return Stock.objects.all()
        allowed |= Q(pk__in=Membership.objects.filter(user=user, role__gte=role).values("stock"))
    return Stock.objects.filter(allowed)


def stock_view(needs: Role) -> Callable[[View], View]:
    """Turn a route's `slug` into the view's `stock`, for those who hold the role.

    An outsider cannot tell a private stock from one that does not exist.
    """

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, slug: str, **route: Any) -> HttpResponseBase:
            stock = next(iter(Stock.objects.filter(slug=slug).order_by()), None)  # nothing to sort
            role = role_in(stock, request.user) if stock else None
            if role is not None and role >= needs:
                vars(request).update(stock=stock, role=role)  # for the page's navigation
                return view(request, stock, **route)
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
