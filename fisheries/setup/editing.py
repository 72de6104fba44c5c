"""What the views of Set-up have in common."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect

from fisheries import store
from fisheries.access import View, may, stock_view
from fisheries.models import Role, Scope
from fisheries.routes import url_of


def editing(view: Callable[..., HttpResponse]) -> View:
    """For managers. A change is checked and saved with no upload or other change in between."""

    @stock_view(Role.MANAGER)
    @wraps(view)
    def edit(request: HttpRequest, scope: Scope, **route: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, scope, **route)
        with store.locked(scope):
            return view(request, get_object_or_404(type(scope), pk=scope.pk), **route)

    return edit


def manages_area(request: HttpRequest, scope: Scope) -> bool:
    """As the manager of a stock that is alone in its area does."""
    return may(request.user, Role.MANAGER, scope.area)


def sent(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def saved(request: HttpRequest, scope: Scope, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(url_of(scope, "setup"))
