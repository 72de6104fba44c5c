"""Adding a stock to an area: another species, or another run of one."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.html import escape

from fisheries.models import Area, Role, Site, Stock
from fisheries.people.members import in_every_stock
from fisheries.setup.fields import Suggesting
from fisheries.setup.stock_forms import SPECIES, WarningForm, free_stock_slug, is_stock_name
from fisheries.setup.windows import WindowForm, overlaps
from fisheries.species import SPECIES_WORDS
from fisheries.unseen import unseen_in

LONGEST_NAME = 120


class SisterStockForm(WindowForm, WarningForm):
    area_name = forms.CharField(
        label="The river or district",
        max_length=LONGEST_NAME,
        help_text="Its stocks share its sites and records, and are listed under this name.",
    )
    like = forms.ModelChoiceField(
        Stock.objects.none(),
        to_field_name="slug",
        required=False,
        empty_label="No sites yet",
        label="Start with the sites and roles of",
        help_text="Goals, harvest rules and past runs are each stock's own.",
    )
    keep_crew = forms.BooleanField(required=False, label="Give the present crew the whole area")

    class Meta:
        model = Stock
        fields = ["species", "name"]
        labels = {"name": "The stock's name"}
        help_texts = {"name": "Optional: it is made from the river's name and the species."}

    def __init__(self, area: Area, user: User, data: Any, asked: dict[str, str]) -> None:
        """`asked` may give a `species`, and the slug of a stock to be `like`."""
        super().__init__(data, instance=Stock(area=area))
        self.area, self.user, self.stocks = area, user, area.stock_list()
        self.crew = {
            person: role
            for person, role in in_every_stock(area).items()
            if role >= Role.CREW and person != user
        }
        self.fields["name"].required = False
        self._suggest_species(asked.get("species", ""))
        self._offer_crew()
        self.fields["like"].queryset = area.stocks.all()  # type: ignore[attr-defined]
        named = [stock for stock in self.stocks if stock.slug == asked.get("like")]
        self.initial["like"] = next((stock.slug for stock in named or self.stocks), None)
        if any(stock.name == area.name for stock in self.stocks):
            self.initial["area_name"] = _without_species(area.name)
        else:
            del self.fields["area_name"]

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if not self.errors:
            river, species = cleaned.get("area_name", self.area.name), cleaned["species"]
            name = cleaned["name"] or f"{river} {species.replace('chinook', 'Chinook')}"
            cleaned["name"] = name = name[:LONGEST_NAME]
            if is_stock_name(name):
                self.add_error("name", f'There is already a stock called "{name}".')
        return cleaned

    def consequences(self) -> list[str]:
        return [overlap.words() for overlap in overlaps(self.instance, self._sites())]

    def save(self, commit: bool = True) -> Stock:
        area, stock, like = self.area, self.instance, self.cleaned_data["like"]
        if (name := self.cleaned_data.get("area_name", area.name)) != area.name:
            area.name = name
            area.save()
        stock.slug = free_stock_slug(stock.name)
        if like:
            stock.projects, stock.credit = like.projects, like.credit
            stock.simulated = like.simulated
        stock.save()
        if like:
            stock.use_sites_of(like)
        given = dict(self.crew) if self.cleaned_data.get("keep_crew") else {}
        if not self.user.is_superuser:
            given[self.user] = Role.MANAGER
        for person, role in given.items():
            area.memberships.update_or_create(user=person, defaults={"role": role})
        return stock

    def _sites(self) -> list[Site]:
        like: Stock | None = self.cleaned_data["like"]
        return like.site_list() if like else []

    def _suggest_species(self, asked: str) -> None:
        kept = dict(unseen_in(self.area).by_species.most_common())
        have = {stock.species_key for stock in self.stocks}
        field = self.fields["species"]
        field.widget = Suggesting([*kept, *(name for name in SPECIES if name not in have)])
        self.initial["species"] = asked or next(iter(kept), "")
        if kept:
            listed = ", ".join(f"{name} ({count:,})" for name, count in kept.items())
            field.help_text = f"Records are waiting for a stock: {escape(listed)}."

    def _offer_crew(self) -> None:
        if not self.crew:
            del self.fields["keep_crew"]
            return
        names = ", ".join(f"{person} ({role.label.lower()})" for person, role in self.crew.items())
        self.fields["keep_crew"].help_text = (
            f"{escape(names)} would have the same role in the new stock, and one daily form for "
            "every species. Otherwise they keep the stocks that they have, and see no other."
        )


def _without_species(name: str) -> str:
    """The river in a name such as "Taku River sockeye salmon"."""
    words = name.split()
    while len(words) > 1 and words[-1].casefold() in (*SPECIES_WORDS, "salmon"):
        words.pop()
    return " ".join(words).rstrip(",:")
