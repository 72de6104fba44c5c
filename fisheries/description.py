"""A stock or an area as plain data, in the shape of `stock.toml` and `area.toml`."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import transaction

from fisheries.description_parts import DescriptionError, fields_of, given, part, tables_under
from fisheries.models import Area, Goal, Site, SiteRole, SiteUse, Stock
from fisheries.models.areas import CLOCK, lock_area
from fisheries.models.stocks import MEANING

__all__ = ["AreaDescription", "Description", "DescriptionError"]

Part = TypeVar("Part", Area, Stock, Site, Goal)
Table = Mapping[str, Any]


@dataclass(frozen=True)
class Description:
    """A stock with the sites that it sees, whole: it needs no area beside it."""

    stock: Stock
    sites: Sequence[Site]
    goals: Sequence[Goal]

    @classmethod
    def of(cls, stock: Stock) -> "Description":
        return cls(stock, stock.site_list(), list(stock.goals.all()))

    @classmethod
    def parse(cls, data: Table) -> "Description":
        """Checked, but not saved."""
        own = {key: value for key, value in data.items() if key not in ("sites", "goals")}
        sites = _sites(data, with_meaning=True)
        goals = [_goal(table, place, sites) for place, table in tables_under("goals", data)]
        goals.sort(key=lambda goal: goal.from_year)
        _once_each("goals", "from_year", [(g.from_year, g.site and g.site.slug) for g in goals])
        return cls(part(Stock, own, ""), sites, goals)

    def as_dict(self) -> dict[str, Any]:
        goals = [given(g) | ({"site": g.site.slug} if g.site else {}) for g in self.goals]
        sites = [_site_table(site, self.sites) | _meaning(site) for site in self.sites]
        return given(self.stock) | _filled(goals=goals, sites=sites)

    def in_area(self) -> dict[str, Any]:
        """Without what `area.toml` says."""
        whole = {k: v for k, v in self.as_dict().items() if k not in (*CLOCK, "sites")}
        listed = {site.pk for site in self.sites}
        sites = [
            {"slug": site.slug} | _meaning(site)
            for site in self.sites
            if _meaning(site) or site.part_of_id not in listed
        ]
        return whole | _filled(sites=sites)

    @transaction.atomic
    def save(self, area: Area | None = None) -> Stock:
        """Create or update the stock. Sites and goals that are not described are left alone."""
        elsewhere = Stock.objects.filter(slug=self.stock.slug).exclude(area=area)
        if area and (other := elsewhere.first()):
            raise DescriptionError(f'the stock "{other.slug}" is already in {other.area}.')
        stock = _save(self.stock, slug=self.stock.slug, **({"area": area} if area else {}))
        stored = _save_sites(lock_area(stock.area_id), self.sites)
        used = set(stock.site_uses.values_list("site", flat=True))
        stock.use_all(
            stored[site.slug].used_as(**{name: getattr(site, name) for name in MEANING})
            for site in self.sites
            # A stratum is seen through its site.
            if _meaning(site) or not site.part_of or stored[site.slug].pk in used
        )
        for goal in self.goals:
            river = stored[goal.site.slug] if goal.site else None
            _save(goal, stock=stock, site=river, from_year=goal.from_year)
        return stock


@dataclass(frozen=True)
class AreaDescription:
    """An area and its sites. Each of its stocks has a `Description` of its own."""

    area: Area
    sites: Sequence[Site]

    @classmethod
    def of(cls, area: Area) -> "AreaDescription":
        return cls(area, list(area.sites.all()))

    @classmethod
    def parse(cls, data: Table) -> "AreaDescription":
        """Checked, but not saved."""
        own = {key: value for key, value in data.items() if key != "sites"}
        return cls(part(Area, own, ""), _sites(data, with_meaning=False))

    def as_dict(self) -> dict[str, Any]:
        return given(self.area) | _filled(sites=[_site_table(s, self.sites) for s in self.sites])

    def parse_stock(self, data: Table) -> Description:
        """From a `stock.toml` that names the area's sites and says only what they mean."""
        clock = {name: getattr(self.area, name) for name in CLOCK}
        for name, value in clock.items():
            if data.get(name, value) != value:
                raise DescriptionError(f'"{name}" is the area\'s, "{value}"; leave it out here.')
        known = {site.slug: _site_table(site, self.sites) for site in self.sites}
        uses = [_use(table, place, known) for place, table in tables_under("sites", data)]
        _once_each("sites", "slug", [(use["slug"],) for use in uses])
        used = {use["slug"]: use for use in uses}
        sites = [
            {k: v for k, v in {**site, **used.get(slug, {})}.items() if k != "part_of" or v in used}
            for slug, site in known.items()
            if slug in used or site.get("part_of") in used
        ]
        return Description.parse({**data, **clock, "sites": sites})

    @transaction.atomic
    def save(self) -> Area:
        """Create or update the area. Sites that are not described are left alone."""
        area = _save(self.area, slug=self.area.slug)
        _save_sites(area, self.sites)
        return area


def _filled(**lists: list[Any]) -> dict[str, Any]:
    return {key: tables for key, tables in lists.items() if tables}


def _site_table(site: Site, among: Sequence[Site]) -> dict[str, Any]:
    slugs = {each.pk: each.slug for each in among if each.pk}
    whole = slugs.get(site.part_of_id) if site.part_of_id else site.part_of and site.part_of.slug
    return given(site) | ({"part_of": whole} if whole else {})


def _meaning(site: Site) -> dict[str, Any]:
    return {name: value for name in MEANING if (value := getattr(site, name))}


def _sites(data: Table, with_meaning: bool) -> list[Site]:
    tables, sites = tables_under("sites", data), []
    for place, table in tables:
        meaning = {key: value for key, value in table.items() if key in MEANING}
        if meaning and not with_meaning:
            raise DescriptionError(f'{place}"{min(meaning)}" belongs in a stock\'s stock.toml.')
        own = {key: value for key, value in table.items() if key not in (*MEANING, "part_of")}
        site = part(Site, own, place, also=(*MEANING, "part_of"))
        sites.append(site.used_as(**given(part(SiteUse, meaning, place))))
        if {SiteRole.WEIR, SiteRole.PASSAGE} <= set(site.roles):
            raise DescriptionError(
                f'{place}"roles": a weir counts an escapement, so it is no passage site.'
            )
    _once_each("sites", "slug", [(site.slug,) for site in sites])
    strata = {table["slug"] for _, table in tables if "part_of" in table}
    for site, (place, table) in zip(sites, tables, strict=True):
        if "part_of" in table:
            site.part_of = _named(sites, table, "part_of", place)
            if site.part_of.slug in strata:
                raise DescriptionError(
                    f'{place}"part_of": {site.part_of.slug} is itself a stratum.'
                )
    return sites


def _use(table: Table, place: str, known: Mapping[str, Table]) -> Table:
    slug = table.get("slug")
    if not isinstance(slug, str) or slug not in known:
        raise DescriptionError(
            f'{place}"slug" must be one of the area\'s sites ({", ".join(known)}).'
        )
    for key in table.keys() & {*fields_of(Site), "part_of"}:
        if table[key] != known[slug].get(key):
            raise DescriptionError(
                f'{place}"{key}" is the same for every stock: give it in area.toml.'
            )
    part(SiteUse, {k: v for k, v in table.items() if k not in known[slug]}, place)
    return table


def _goal(table: Table, place: str, sites: Sequence[Site]) -> Goal:
    goal = part(
        Goal, {key: value for key, value in table.items() if key != "site"}, place, ["site"]
    )
    if goal.upper is not None and goal.upper < goal.lower:
        raise DescriptionError(f"the goal from {goal.from_year}: upper is below lower.")
    if "site" in table:
        goal.site = _named(sites, table, "site", place)
        if SiteRole.WEIR not in goal.site.roles:
            raise DescriptionError(
                f'{place}"site": {goal.site.slug} needs the role "weir" to have a goal.'
            )
    return goal


def _named(sites: Sequence[Site], table: Table, key: str, place: str) -> Site:
    for site in sites:
        if site.slug == table[key]:
            return site
    known = ", ".join(site.slug for site in sites) or "none yet"
    raise DescriptionError(f'{place}"{key}": "{table[key]}" is not one of the sites ({known}).')


def _once_each(key: str, identity: str, names: Sequence[tuple[Hashable, ...]]) -> None:
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise DescriptionError(f"two {key} have the {identity} {twice[0]}.")


def _save_sites(area: Area, sites: Sequence[Site]) -> dict[str, Site]:
    stored = {site.slug: _save(site, area=area, slug=site.slug) for site in sites}
    for site in sites:
        saved, whole = stored[site.slug], stored[site.part_of.slug] if site.part_of else None
        # A stock may see a stratum without its site, and then says nothing of that site.
        if saved.part_of != whole and (whole or saved.part_of in stored.values()):
            saved.part_of = whole
            saved.save()
    return stored


def _save(described: Part, **identity: Any) -> Part:
    model = type(described)
    values = {name: getattr(described, name) for name in fields_of(model)}
    saved, _ = model._default_manager.get_or_create(defaults=values, **identity)
    if any(getattr(saved, name) != value for name, value in values.items()):
        vars(saved).update(values)
        saved.save()
    return saved
