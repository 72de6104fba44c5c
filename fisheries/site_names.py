"""Finding a site by whatever a crew calls it."""

import re
from collections.abc import Iterable

from fisheries.kinds.definition import Kind
from fisheries.models import Site


class SiteNames:
    """Matches a slug, name or alias, whatever its case, spacing and punctuation."""

    def __init__(self, sites: Iterable[Site]) -> None:
        self.sites = list(sites)
        self._by_slug = {site.slug: site for site in self.sites}
        self._by_name: dict[str, set[str]] = {}
        for site in self.sites:
            for name in (site.slug, site.name, *site.aliases):
                self._by_name.setdefault(_plain(name), set()).add(site.slug)

    def find(self, name: str) -> Site | None:
        """None when no site has that name, or more than one has."""
        if name in self._by_slug:
            return self._by_slug[name]
        slugs = self._by_name.get(_plain(name), set())
        return self._by_slug[next(iter(slugs))] if len(slugs) == 1 else None

    def usual_for(self, kind: Kind) -> list[Site]:
        """The sites whose roles suit such records."""
        return [site for site in self.sites if set(site.roles) & set(kind.site_roles)]


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold().replace("'", "").replace("’", "")))
