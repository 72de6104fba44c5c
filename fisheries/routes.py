"""Routes that a stock and an area have alike, as /stocks/SLUG/records/ and /areas/SLUG/records/."""

from collections.abc import Callable
from typing import Any

from django.urls import URLPattern, path, reverse

from fisheries.models import Area, Scope


def for_both(route: str, view: Callable[..., Any], name: str, **given: Any) -> list[URLPattern]:
    """The area's is named "area-NAME"."""
    return [
        path(f"stocks/<slug:slug>/{route}", view, given, name),
        for_area(route, view, name, **given),
    ]


def for_area(route: str, view: Callable[..., Any], name: str, **given: Any) -> URLPattern:
    return path(f"areas/<slug:slug>/{route}", view, given | {"of_area": True}, f"area-{name}")


def url_of(scope: Scope, name: str, *args: object) -> str:
    return reverse(f"area-{name}" if isinstance(scope, Area) else name, args=[scope.slug, *args])
