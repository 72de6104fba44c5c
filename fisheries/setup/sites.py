"""Describing a site, and what stands in the way of removing one."""

from typing import Any

from django import forms
from django.db.models import Q

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind
from fisheries.models import Site, SiteRole, Stock
from fisheries.models.stocks import MEANING
from fisheries.setup.fields import ListField, Suggesting, YearField, explained, free_slug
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


class SiteForm(forms.ModelForm[Site]):
    roles = forms.MultipleChoiceField(
        label="What happens here? Tick all that apply",
        required=False,
        choices=[(role.value, explained(*words)) for role, words in ROLES.items()],
        widget=forms.CheckboxSelectMultiple,
    )
    aliases = ListField(
        forms.CharField(max_length=120),
        separators=r"[\r\n]",
        joiner="\n",
        label="Other names",
        widget=forms.Textarea({"rows": 2}),
        help_text="As crews write it in their sheets, one to a line. Capitals do not matter.",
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
    field_order = ["name", "roles", "aliases", "catchability_changes", "gear", "party"]

    class Meta:
        model = Site
        fields = ["name", "aliases", "gear", "party"]
        help_texts = {
            "gear": "Harvests can be summed by gear.",
            "party": "Whose catch it counts as in the harvest rule, such as Canada.",
        }

    def __init__(self, stock: Stock, data: Any, site: Site | None) -> None:
        meaning = {name: getattr(site, name) for name in MEANING} if site else {}
        super().__init__(data, instance=site or Site(), initial=meaning)
        self.stock = stock
        self.others = list(stock.area.sites.exclude(pk=self.instance.pk))
        offered = {"gear": GEARS, "party": parties_in_rule(stock), "unit": ()}
        for name, usual in offered.items():
            widget = Suggesting([*(getattr(other, name) for other in self.others), *usual])
            widget.attrs |= self.fields[name].widget.attrs
            self.fields[name].widget = widget

    def clean_name(self) -> str:
        return self._own(self.cleaned_data["name"])

    def clean_aliases(self) -> list[str]:
        return [*map(self._own, self.cleaned_data["aliases"])]

    def save(self, commit: bool = True) -> Site:
        site, former = self.instance, self.initial.get("name")
        site.slug = site.slug or free_slug(site.name, (s.slug for s in self.others), "site")
        if former and not SiteNames([site]).find(former):
            site.aliases.append(former)  # crews' sheets still say it
        meaning = {name: value for name, value in self.cleaned_data.items() if name in MEANING}
        return self.stock.use(site.used_as(**meaning))

    def _own(self, name: str) -> str:
        """A name that two sites answer to would match neither in a file."""
        had = [self.initial.get("name"), *self.initial.get("aliases", [])]
        for other in () if name in had else self.others:
            if SiteNames([other]).find(name):
                raise forms.ValidationError(f'"{name}" already stands for the site {other}.')
        return name


def parties_in_rule(stock: Stock) -> list[str]:
    return list(stock.harvest_rule.get("shares", {}) | stock.harvest_rule.get("base_catch", {}))


def records_at(site: Site) -> dict[Kind, int]:
    counts = {}
    for kind in KINDS.values():
        if kind.site_columns:
            here = Q.create([(column, site) for column in kind.site_columns], Q.OR)
            counts[kind] = kind.records(site.area).filter(here).count()
    return {kind: count for kind, count in counts.items() if count}
