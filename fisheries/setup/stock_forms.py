"""The particulars of a stock or an area, and a stock's preseason forecast."""

from collections.abc import Sequence
from typing import Any

from django import forms

from estimates.data.calendar import LEAP_YEAR
from fisheries.models import Area, Stock
from fisheries.models.areas import CLOCK
from fisheries.models.validators import time_zones
from fisheries.setup.fields import FishField, Suggesting, YearField, explained, free_slug
from fisheries.setup.windows import WindowForm, hidden_records, new_overlaps
from fisheries.species import species_key

SPECIES = ("chinook", "sockeye", "coho", "pink", "chum", "steelhead")
PACIFIC_ZONES = {
    "America/Anchorage": "Alaska (Anchorage)",
    "America/Juneau": "Alaska (Juneau)",
    "America/Whitehorse": "Yukon",
    "America/Vancouver": "British Columbia",
    "America/Los_Angeles": "Washington, Oregon, California",
    "America/Boise": "Southern Idaho",
}
WEEKS_HELP = "How your agency numbers the season's weeks."
PROJECTED = {
    Stock.Projects.TOTAL_RUN: "Every fish that returns, those caught at sea included.",
    Stock.Projects.INRIVER_RUN: "The fish that enter the river, after the fisheries at sea.",
    Stock.Projects.ESCAPEMENT: "The fish left to spawn, after every fishery.",
}


class TimeZoneField(forms.ChoiceField):
    def __init__(self) -> None:
        help_text = "At the river. It settles what today's date is."
        super().__init__(label="Time zone", help_text=help_text, choices=_zones)


def _zones() -> dict[str, Any]:
    others = {zone: zone.replace("_", " ") for zone in sorted(time_zones() - set(PACIFIC_ZONES))}
    return {"": "Choose…", "Pacific coast": PACIFIC_ZONES, "Elsewhere": others}


class WarningForm(forms.ModelForm[Stock]):
    """Valid data with consequences are accepted only when sent again, after the warning."""

    warnings: Sequence[str] = ()

    def consequences(self) -> list[str]:
        raise NotImplementedError

    def is_accepted(self) -> bool:
        if not self.is_valid():
            return False
        self.warnings = self.consequences()
        return not self.warnings or self.data.get("warned") == " ".join(self.warnings)


class AreaForm(forms.ModelForm[Area]):
    timezone = TimeZoneField()

    class Meta:
        model = Area
        fields = ["name", *CLOCK]
        help_texts = {"name": "The river system or district.", "weeks": WEEKS_HELP}


class BasicsForm(forms.ModelForm[Stock]):
    timezone = TimeZoneField()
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
            "season_named_for",
            "manages",
        ]
        widgets = {"species": Suggesting(SPECIES)}
        labels = {
            "credit": "Credit for the data",
            "season_named_for": "A season across New Year is named for",
            "manages": "Hatchery and wild fish",
        }
        help_texts = {
            "name": "The river and the fish, as in Taku River sockeye.",
            "species": "In a file of several species, only this one is read.",
            "weeks": WEEKS_HELP,
            "first_inseason_week": "Optional. Before this week the preseason forecast stands "
            "alone. Week 1 holds 1 January.",
            "credit": "Optional. Who collected them; shown on every page.",
            "manages": "Clipped fish can be left out of the counts, catches and projection.",
        }


class StockForm(BasicsForm, WindowForm, WarningForm):
    def __init__(self, stock: Stock, data: Any, manages_area: bool) -> None:
        # On a copy, or a refused name would still head the page.
        super().__init__(data, instance=Stock.objects.get(pk=stock.pk))
        self.was, self.manages_area = stock, manages_area
        self.shared = stock.area.stocks.count() > 1
        self.fields["season_named_for"].required = False
        manages: Any = self.fields["manages"]
        manages.choices = [("", "All fish, clipped or not"), *manages.choices[1:]]
        whose = "" if manages_area else ", so the area's managers change it"
        for name in CLOCK if self.shared else ():
            self.fields[name].disabled = not manages_area
            self.fields[name].help_text = f"The same for every stock of the area{whose}."

    def clean_season_named_for(self) -> str:
        return str(self.cleaned_data["season_named_for"] or self.was.season_named_for)

    def clean(self) -> dict[str, Any]:
        """A stock's own manager cannot turn it towards another stock's records."""
        cleaned = super().clean()
        if self.errors or self.manages_area:
            return cleaned
        if species_key(cleaned["species"]) != self.was.species_key:
            self.add_error("species", "Only the area's managers can make it another species.")
        elif found := new_overlaps(self.was, self.instance):
            self.add_error(None, f"{found[0].words(named=False)} Ask the area's managers.")
        return cleaned

    def consequences(self) -> list[str]:
        was, now = self.was, self.instance
        if (was.species_key, was.calendar) == (now.species_key, now.calendar):
            return []
        warnings = [overlap.words() for overlap in new_overlaps(was, now)]
        if hidden := hidden_records(was, now):
            counts = "; ".join(f"{label.lower()}: {count:,}" for label, count in hidden.items())
            warnings.append(
                f"The stock would no longer see some of its records ({counts}). "
                "They are kept, and come back if you change this back."
            )
        if _renames_seasons(was, now) and was.years("runs"):
            warnings.append(
                "Some days would belong to a season of another year. Past runs, forecasts and "
                "goals keep their years, so check that they still match."
            )
        return warnings


def _renames_seasons(was: Stock, now: Stock) -> bool:
    before, after = was.calendar, now.calendar
    days = (before.date_of(LEAP_YEAR, day) for day in range(before.last_day + 1))
    return any(after.holds(day) and after.season_of(day) != LEAP_YEAR for day in days)


class NewStockForm(BasicsForm):
    class Meta(BasicsForm.Meta):
        fields = ["name", "species", "timezone", "weeks", "projects", "slug"]
        help_texts = BasicsForm.Meta.help_texts | {
            "slug": "Optional: it is made from the name. It stands in the stock's web addresses "
            "and cannot be changed."
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["slug"].required = False

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if is_stock_name(name):
            raise forms.ValidationError("There is already a stock of that name.")
        return name

    def clean_slug(self) -> str:
        return self.cleaned_data["slug"] or free_stock_slug(self.cleaned_data.get("name", ""))


def is_stock_name(name: str) -> bool:
    return Stock.objects.filter(name__iexact=name).exists()


def free_stock_slug(name: str) -> str:
    return free_slug(name, Stock.objects.values_list("slug", flat=True), "stock")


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
