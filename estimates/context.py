"""The menu beside a stock's or an area's pages, and the links between them."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst

from estimates.area_links import related_scopes
from fisheries.access import role_of
from fisheries.models import Area, Role, Scope, Stock
from fisheries.routes import url_of

IN_SEASON = ("projection", "advice", "hindcast")
PAGES = [
    ("In season", "Bulletins", "publications", Role.VIEWER),
    ("Data", "Daily form", "daily-form", Role.CREW),
    ("Data", "Upload", "upload", Role.CREW),
    ("Data", "Records", "records", Role.CREW),
    ("Data", "History", "uploads", Role.CREW),
    ("Data", "Review", "review", Role.MANAGER),
    ("Manage", "Close a season", "close-season", Role.MANAGER),
    ("Manage", "Set-up", "setup", Role.MANAGER),
    ("Manage", "People", "people", Role.MANAGER),
]
STOCK_ONLY = ("publications", "close-season")


@dataclass
class Link:
    label: str
    url: str
    current: bool = False
    of_area: bool = False


def navigation(request: HttpRequest) -> dict[str, Any]:
    scope, role = getattr(request, "scope", None), role_of(request)
    if scope is None or role is None:
        return {}
    groups: dict[str, list[Link]] = {"In season": [], "Analyses": [], "Data": [], "Manage": []}
    home, of_stock = scope.get_absolute_url(), isinstance(scope, Stock)
    if not of_stock:
        groups["In season"].append(Link("Home", home))
    elif role >= Role.CREW:
        groups["In season"].append(Link("Season", home))
        _add_analyses(groups, scope)
    for group, label, route, needs in PAGES:
        if role >= needs and (of_stock or route not in STOCK_ONLY):
            groups[group].append(Link(label, url_of(scope, route)))
    above = [
        link for links in groups.values() for link in links if request.path.startswith(link.url)
    ]
    current = max(above, key=lambda link: len(link.url), default=None)
    if current and (current.url != home or current.url == request.path):
        current.current = True
    related = related_scopes(scope, request.user)
    return {
        "menu": {title: links for title, links in groups.items() if links},
        "related": [_related_link(each, scope, related) for each in related],
    }


def _related_link(linked: Scope, shown: Scope, related: list[Scope]) -> Link:
    of_area = isinstance(linked, Area)
    # An area has the name of its first stock until it is given its own.
    namesake = of_area and any(each.name == linked.name for each in related[1:])
    label = "Whole area" if namesake else linked.name
    if not of_area and isinstance(area := related[0], Area):  # its name stands just before
        label = capfirst(label.removeprefix(f"{area.name} "))
    return Link(label, linked.get_absolute_url(), linked == shown, of_area)


def _add_analyses(groups: dict[str, list[Link]], stock: Stock) -> None:
    from estimates.analysis import all_analyses  # slow to load, and only pages need it

    sites = stock.site_list()
    for name, analysis in all_analyses().items():
        if name != "projection" and analysis.applies_to(stock, sites):
            link = Link(analysis.label, reverse("analysis", args=[stock.slug, name]))
            groups["In season" if name in IN_SEASON else "Analyses"].append(link)
