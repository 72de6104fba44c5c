"""The menu beside a stock's pages."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from fisheries.access import role_of
from fisheries.models import Role, Stock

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


@dataclass
class Link:
    label: str
    url: str
    current: bool = False


def navigation(request: HttpRequest) -> dict[str, Any]:
    stock, role = getattr(request, "stock", None), role_of(request)
    if stock is None or role is None:
        return {}
    groups: dict[str, list[Link]] = {"In season": [], "Analyses": [], "Data": [], "Manage": []}
    if role >= Role.CREW:
        groups["In season"].append(Link("Season", stock.get_absolute_url()))
        _add_analyses(groups, stock)
    for group, label, route, needs in PAGES:
        if role >= needs:
            groups[group].append(Link(label, reverse(route, args=[stock.slug])))
    above = [
        link for links in groups.values() for link in links if request.path.startswith(link.url)
    ]
    current = max(above, key=lambda link: len(link.url), default=None)
    if current and (current.url != stock.get_absolute_url() or current.url == request.path):
        current.current = True
    return {"menu": {title: links for title, links in groups.items() if links}}


def _add_analyses(groups: dict[str, list[Link]], stock: Stock) -> None:
    from estimates.analysis import all_analyses  # slow to load, and only pages need it

    sites = stock.site_list()
    for name, analysis in all_analyses().items():
        if name != "projection" and analysis.applies_to(stock, sites):
            link = Link(analysis.label, reverse("analysis", args=[stock.slug, name]))
            groups["In season" if name in IN_SEASON else "Analyses"].append(link)
