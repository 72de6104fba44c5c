"""Who is asking, how often, and for which stock or area."""

from datetime import timedelta
from typing import TYPE_CHECKING, Any, TypeVar

from django.contrib.auth.models import User
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.settings import api_settings

from api.errors import ApiError
from fisheries.access import role_in
from fisheries.models import Area, Role, Scope, Stock
from fisheries.people.models import Token
from fisheries.people.throttling import Limit, address_of

if TYPE_CHECKING:  # which imports this module
    from rest_framework.views import APIView

S = TypeVar("S", Area, Stock)
NO_TOKEN = 'Send a token, as the header "Authorization: Bearer TOKEN".'


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if not scheme:
            return None
        if scheme.lower() == "bearer" and (token := Token.use(secret.strip())):
            return token.user, token
        throttle("anonymous", address_of(request))
        wrong = "The token is unknown, or has been revoked."
        raise ApiError(401, wrong if scheme.lower() == "bearer" else NO_TOKEN)


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class ReadOnlyTokens(BasePermission):
    message = "This token is read only."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        read_only = isinstance(request.auth, Token) and request.auth.read_only
        return request.method in SAFE_METHODS or not read_only


def throttle(rate: str, who: object) -> None:
    most = int(api_settings.DEFAULT_THROTTLE_RATES[rate] or 0)
    if wait := Limit(f"api {rate}", most, timedelta(minutes=1)).count(who):
        raise ApiError(429, f"Over {most:,} requests in a minute; wait {wait} s.", wait=wait)


def stock_for(request: Request, slug: str, needs: Role) -> tuple[Stock, Role]:
    return _found(Stock, request, slug, needs)


def area_for(request: Request, slug: str, needs: Role) -> tuple[Area, Role]:
    return _found(Area, request, slug, needs)


def scope_for(request: Request, slug: str, of_area: bool) -> Scope:
    """For its crew."""
    return (area_for if of_area else stock_for)(request, slug, Role.CREW)[0]


def _found(model: type[S], request: Request, slug: str, needs: Role) -> tuple[S, Role]:
    """An outsider cannot tell a private stock or area from one that does not exist."""
    scope = model.objects.filter(slug=slug).first()
    role = role_in(scope, request.user) if scope else None
    if scope and role and role >= needs:
        return scope, role
    signed_in_or_refuse(request)
    if role is None:
        raise ApiError(404, f'There is no {model._meta.verbose_name} "{slug}" that you may see.')
    raise ApiError(403, f"This needs the {needs.label.lower()} role in {slug}.")


def signed_in_or_refuse(request: Request) -> None:
    if not request.user.is_authenticated:
        raise ApiError(401, NO_TOKEN)


def refuse_unless_something_is_public(request: Request) -> None:
    """An empty list would hide from a nightly script that it has lost its token."""
    if not request.user.is_authenticated and not Stock.objects.filter(public=True).exists():
        raise ApiError(401, NO_TOKEN)
