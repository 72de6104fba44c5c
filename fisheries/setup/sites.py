"""Describing a site: what it is for every stock of its area, and what it means for one."""

from collections.abc import Sequence
from typing import Any

from django import forms

from fisheries.models import Area, Site, SiteRole, Stock
from fisheries.models.stocks import MEANING
from fisheries.setup.fields import ListField, Suggesting, YearField, explained, free_slug
from fisheries.setup.removal import seen_by
from fisheries.site_names import SiteNames

ROLES = {
    SiteRole.INDEX: (
        "Test fishery",
        "A net or fish wheel fished the same way each year, whose catch rate follows the run.",
    ),
    SiteRole.WEIR: ("Weir, tower or sonar", "Fish are counted daily as they pass."),
    SiteRole.PASSAGE: (
        "Passage site",
        "Fish are counted on their way, below a fishery or a weir. The count is no escapement.",
    ),
    SiteRole.FISHERY: (
        "Fishery",
        "Commercial, sport or subsistence. Its harvest counts against the allowable catch.",
    ),
    SiteRole.MARKING: ("Tagging site", "Fish are tagged and released, for mark-recapture."),
    SiteRole.RECAPTURE: (
        "Recapture site",
        "Above the tagging site. Fish are inspected to learn what share carry tags.",
    ),
    SiteRole.DOWNSTREAM: (
        "Below the tagging site",
        "A tagged fish found here has left the river, and is taken out of the experiment.",
    ),
    SiteRole.SURVEY: ("Spawning survey", "Spawners are counted on foot or from the air."),
    SiteRole.STRAY: (
        "Strays spawn here",
        "Another stream, where this stock's wire-tagged fish turn up.",
    ),
}
GEARS = ("drift gillnet", "set gillnet", "seine", "troll", "sport", "fish wheel")


class RolesField(forms.MultipleChoiceField):
    def __init__(self) -> None:
        super().__init__(
            label="What happens here? Tick all that apply",
            required=False,
            choices=[(role.value, explained(*words)) for role, words in ROLES.items()],
            widget=forms.CheckboxSelectMultiple,
        )

    def validate(self, value: Any) -> None:
        super().validate(value)
        if {SiteRole.WEIR, SiteRole.PASSAGE} <= set(value):
            raise forms.ValidationError(
                "A weir's count is an escapement, and a passage site's is not. Tick one of the two."
            )


class PlaceForm(forms.ModelForm[Site]):
    """What is the same for every stock."""

    aliases = ListField(
        forms.CharField(max_length=120),
        separators=r"[\r\n]",
        joiner="\n",
        label="Other names",
        widget=forms.Textarea({"rows": 2}),
        help_text="As crews write it in their sheets, one to a line. Capitals do not matter.",
    )

    class Meta:
        model = Site
        fields = ["name", "aliases", "gear", "party", "part_of"]
        help_texts = {
            "gear": "Harvests can be summed by gear.",
            "party": "Whose catch it counts as in the harvest rule, such as Canada.",
            "part_of": "For one bank of a sonar, or one section of a fishery. Its records count "
            "as that site's.",
        }

    def __init__(self, area: Area, data: Any, site: Site | None) -> None:
        super().__init__(data, instance=site or Site(area=area))
        self.others = list(area.sites.exclude(pk=self.instance.pk))
        self._suggest("gear", [*(other.gear for other in self.others), *GEARS])
        self._suggest("party", [other.party for other in self.others])
        wholes = [other.pk for other in self.others if other.part_of_id is None]
        # Strata are one level deep.
        if wholes and not (site and site.strata.exists()):
            part_of: Any = self.fields["part_of"]
            part_of.queryset, part_of.empty_label = (
                area.sites.filter(pk__in=wholes),
                "No other site",
            )
        else:
            del self.fields["part_of"]

    def clean_name(self) -> str:
        return self._own(self.cleaned_data["name"])

    def clean_aliases(self) -> list[str]:
        return [*map(self._own, self.cleaned_data["aliases"])]

    def save(self, commit: bool = True) -> Site:
        site, former = self.instance, self.initial.get("name")
        site.slug = site.slug or free_slug(site.name, (s.slug for s in self.others), "site")
        if former and not SiteNames([site]).find(former):
            site.aliases.append(former)  # crews' sheets still say it
        # Those that saw it as a stratum would lose its records.
        for stock in seen_by(site) if site.pk and "part_of" in self.changed_data else ():
            stock.site_uses.get_or_create(site=site)
        if site.pk is None or site.differs_from_stored():
            site.save()
        return site

    def _suggest(self, name: str, suggestions: Sequence[str]) -> None:
        widget = Suggesting(suggestions)
        widget.attrs = self.fields[name].widget.attrs | widget.attrs
        self.fields[name].widget = widget

    def _own(self, name: str) -> str:
        """A name that two sites answer to would match neither in a file."""
        had = [self.initial.get("name"), *self.initial.get("aliases", [])]
        for other in () if name in had else self.others:
            if SiteNames([other]).find(name):
                raise forms.ValidationError(f'"{name}" already stands for the site {other}.')
        return name


class NewAreaSiteForm(PlaceForm):
    roles = RolesField()
    stocks = forms.ModelMultipleChoiceField(
        Stock.objects.none(),
        to_field_name="slug",
        label="Stocks that use it",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, area: Area, data: Any) -> None:
        super().__init__(area, data, None)
        self.fields["stocks"].queryset = area.stocks.all()  # type: ignore[attr-defined]
        self.initial["stocks"] = [stock.slug for stock in area.stock_list()]

    def save(self, commit: bool = True) -> Site:
        site = super().save().used_as(roles=self.cleaned_data["roles"])
        for stock in self.cleaned_data["stocks"]:
            stock.use(site)
        return site


class SiteForm(PlaceForm):
    """With what it means for one stock."""

    roles = RolesField()
    mixed = forms.BooleanField(
        label="Mixed site",
        required=False,
        help_text="Other stocks of the species are counted or caught here too. Stock shares, as "
        "from genetic samples, then say what part is this stock's.",
    )
    catchability_changes = ListField(
        YearField(),
        separators=r"[\s,;]",
        joiner=", ",
        label="Years the method changed",
        help_text="The first season of a new net, mesh or place, as in 2008, 2019. The "
        "projection then lets the catch rate mean something different.",
    )
    upstream = forms.BooleanField(
        label="Upstream of the tagging site (or of the weir, if fish are not tagged)",
        required=False,
        help_text="Fish caught here were already counted or estimated, so they are taken off "
        "the escapement.",
    )
    unit = forms.CharField(
        label="Stock group",
        max_length=60,
        required=False,
        help_text="Only where tags part a mixed fishery among several stocks: the one that "
        "spawns here.",
    )

    def __init__(self, stock: Stock, data: Any, site: Site | None, manages_area: bool) -> None:
        super().__init__(stock.area, data, site)
        self.stock = stock
        self.initial.update({name: getattr(site, name) for name in MEANING} if site else {})
        self._suggest("party", [*(other.party for other in self.others), *parties_in_rule(stock)])
        self._suggest("unit", [other.unit for other in stock.site_list()])
        if not manages_area:
            self.fields.pop("part_of", None)
            for name in self.fields.keys() & PlaceForm.Meta.fields if site else ():
                self.fields[name].disabled = True

    def clean_roles(self) -> list[str]:
        roles: list[str] = self.cleaned_data["roles"]
        has_goal = self.instance.pk and self.stock.goals.filter(site=self.instance).exists()
        if has_goal and SiteRole.WEIR not in roles:
            raise forms.ValidationError(
                "Its river has an escapement goal, which only a weir can have. Remove that first."
            )
        return roles

    def save(self, commit: bool = True) -> Site:
        meaning = {name: value for name, value in self.cleaned_data.items() if name in MEANING}
        return self.stock.use(super().save().used_as(**meaning))


def role_names(site: Site) -> list[str]:
    return [ROLES[SiteRole(role)][0] for role in site.roles]


def with_strata_after(sites: Sequence[Site]) -> list[Site]:
    """Each stratum follows the site that it is part of."""
    return sorted(sites, key=lambda s: (s.part_of_id or s.pk, s.part_of_id is not None, s.pk))


def parties_in_rule(stock: Stock) -> list[str]:
    return list(stock.harvest_rule.get("shares", {}) | stock.harvest_rule.get("base_catch", {}))
