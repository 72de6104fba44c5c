"""A stock's season window on a form, and what a change of window or species would do."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from estimates.data.calendar import CALENDAR_YEAR, LEAP_YEAR, Calendar
from fisheries import scopes
from fisheries.kinds import KINDS
from fisheries.models import Site, Stock, prefetch_sites
from fisheries.models.validators import validate_season
from fisheries.store.summaries import renames_records

DAY_FORMATS = ("%d %B", "%d %b", "%B %d", "%b %d", "%m-%d")


class DayField(forms.CharField):
    """A day of any year, cleaned to MM-DD. Refuses 5/6, which is two different days."""

    def __init__(self, example: str, **options: Any) -> None:
        widget = forms.TextInput({"placeholder": f"as in {example}", "autocomplete": "off"})
        super().__init__(required=False, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        words = text.lower().replace(".", " ").replace("sept ", "sep ").split()
        plain = " ".join(w.rstrip("stndrh") if w[0].isdigit() else w for w in words)
        for each in DAY_FORMATS:
            with suppress(ValueError):
                return f"{datetime.strptime(f'{plain} {LEAP_YEAR}', f'{each} %Y'):%m-%d}"  # noqa: DTZ007
        raise ValidationError(f'"{text}" is not a day and month, such as 1 November.')


class WindowForm(forms.ModelForm[Stock]):
    """Sets the `season` of its stock."""

    opens = DayField(
        "1 November",
        label="First day of the season",
        help_text="Optional. For a run that crosses New Year, or one of several of its species.",
    )
    closes = DayField(
        "31 May",
        label="Last day of the season",
        help_text="With both days empty, the season is the calendar year.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, day in zip(("opens", "closes"), self.instance.season, strict=False):
            shown = date.fromisoformat(f"{LEAP_YEAR}-{day}")
            self.initial[name] = f"{shown.day} {shown:%B}"

    def clean(self) -> dict[str, Any]:
        days = {name: self.cleaned_data.get(name) for name in ("opens", "closes")}
        window = [day for day in days.values() if day]
        if None in days.values():
            return self.cleaned_data
        if len(window) == 1:
            empty = next(name for name, day in days.items() if not day)
            raise ValidationError({empty: "Give both days of the season, or neither."})
        if window:
            try:
                validate_season(window)
            except ValidationError as error:
                raise ValidationError({"opens": error.messages}) from None
        self.instance.season = window
        return super().clean() or self.cleaned_data


@dataclass(frozen=True)
class Overlap:
    """Another stock of the species sees the same records."""

    other: Stock
    days: frozenset[str]
    sites: Sequence[Site]

    def words(self, named: bool = True) -> str:
        other = f"{self.other} ({self.other.calendar})" if named else "another stock of the species"
        days = "1 day" if len(self.days) == 1 else f"{len(self.days)} days"
        shared = "the whole year" if self.days == _days(CALENDAR_YEAR) else days
        sites = ", ".join(site.name for site in self.sites)
        return f"The season shares {shared} with {other}, so both count the same fish at {sites}."


def overlaps(stock: Stock, sites: Sequence[Site]) -> Iterator[Overlap]:
    """`stock` need not be saved. `sites` are those that it would use."""
    sisters = Stock.objects.filter(area=stock.area_id).exclude(pk=stock.pk)
    alike = [other for other in sisters if other.species_key == stock.species_key]
    prefetch_sites(alike)
    for other in alike:
        days = _days(stock.calendar) & _days(other.calendar)
        if days and (shared := [site for site in sites if site in other.site_list()]):
            yield Overlap(other, days, shared)


def new_overlaps(was: Stock, changed: Stock) -> list[Overlap]:
    sites = was.site_list()
    before = {overlap.other: overlap.days for overlap in overlaps(was, sites)}
    return [each for each in overlaps(changed, sites) if each.days - before.get(each.other, set())]


def hidden_records(was: Stock, changed: Stock) -> dict[str, int]:
    """How many the stock sees and would no longer see, by the label of their kind."""
    if renames_records(was.area, was.species_key):
        changed = copy(changed)
        changed.species = was.species
    held = (kind for name, kind in KINDS.items() if kind.of_area and was.years(name))
    counts = {k.label: k.records(was).exclude(scopes.visible(k, changed)).count() for k in held}
    return {label: count for label, count in counts.items() if count}


def _days(calendar: Calendar) -> frozenset[str]:
    return frozenset(map(calendar.month_day, range(calendar.last_day + 1)))
