"""A stock's own particulars, and its preseason forecast."""

from typing import Any

from django import forms

from fisheries.models import Stock
from fisheries.models.validators import time_zones
from fisheries.setup.fields import FishField, Suggesting, YearField, explained, free_slug

SPECIES = ("chinook", "sockeye", "coho", "pink", "chum", "steelhead")
PACIFIC_ZONES = {
    "America/Anchorage": "Alaska (Anchorage)",
    "America/Juneau": "Alaska (Juneau)",
    "America/Whitehorse": "Yukon",
    "America/Vancouver": "British Columbia",
    "America/Los_Angeles": "Washington, Oregon, California",
    "America/Boise": "Southern Idaho",
}
PROJECTED = {
    Stock.Projects.TOTAL_RUN: "Every fish that returns, those caught at sea included.",
    Stock.Projects.INRIVER_RUN: "The fish that enter the river, after the fisheries at sea.",
    Stock.Projects.ESCAPEMENT: "The fish left to spawn, after every fishery.",
}


class StockForm(forms.ModelForm[Stock]):
    timezone = forms.ChoiceField(
        label="Time zone", help_text="At the river. It settles what today's date is."
    )
    projects = forms.ChoiceField(
        label="What should be projected?",
        choices=[(each.value, explained(each.label, text)) for each, text in PROJECTED.items()],
        widget=forms.RadioSelect,
        help_text="Choose the one for which you have past years' final figures.",
    )

    class Meta:
        model = Stock
        fields = [
            "name",
            "species",
            "timezone",
            "weeks",
            "projects",
            "first_inseason_week",
            "credit",
            "public",
        ]
        widgets = {"species": Suggesting(SPECIES)}
        labels = {"credit": "Credit for the data"}
        help_texts = {
            "name": "The river and the fish, as in Taku River sockeye.",
            "species": "In a file of several species, only this one is read.",
            "weeks": "How your agency numbers the season's weeks.",
            "first_inseason_week": "Optional. Before this week the preseason forecast stands "
            "alone. Week 1 holds 1 January.",
            "credit": "Optional. Who collected them; shown on every page.",
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        others = sorted(time_zones() - set(PACIFIC_ZONES))
        self.fields["timezone"].choices = {  # type: ignore[attr-defined]
            "": "Choose…",
            "Pacific coast": PACIFIC_ZONES,
            "Elsewhere": {zone: zone.replace("_", " ") for zone in others},
        }


class NewStockForm(StockForm):
    class Meta(StockForm.Meta):
        fields = ["name", "species", "timezone", "weeks", "projects", "slug"]
        help_texts = StockForm.Meta.help_texts | {
            "slug": "Optional: it is made from the name. It stands in the stock's web addresses "
            "and cannot be changed."
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["slug"].required = False

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if Stock.objects.filter(name__iexact=name).exists():
            raise forms.ValidationError("There is already a stock of that name.")
        return name

    def clean_slug(self) -> str:
        taken = Stock.objects.values_list("slug", flat=True)
        name = self.cleaned_data.get("name", "")
        return self.cleaned_data["slug"] or free_slug(name, taken, "stock")


class ForecastForm(forms.Form):
    year = YearField(label="Season")
    forecast = FishField(label="Forecast of the total run", help_text="In fish.")
    forecast_se = FishField(
        label="Its standard error", required=False, help_text="Optional, in fish."
    )

    def clean_forecast(self) -> int:
        if not (forecast := self.cleaned_data["forecast"]):
            raise forms.ValidationError("A forecast must be above zero.")
        return int(forecast)
