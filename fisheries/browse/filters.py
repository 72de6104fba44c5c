"""Choosing and ordering the records of one kind."""

from typing import Any

from django import forms
from django.db.models import F, OrderBy, Q, QuerySet
from django.db.models.functions import Length
from django.http import QueryDict
from django.utils.text import capfirst

from estimates.data.calendar import FIRST_YEAR, LAST_YEAR
from fisheries.browse.cells import season_columns
from fisheries.browse.forms import DateInput, species_held
from fisheries.kinds.definition import Kind
from fisheries.models import Scope
from fisheries.review.flags import open_flags, touched_by
from fisheries.scopes import in_seasons

NEWEST_FIRST = "-date"
NUMBERS_AS_TEXT = ("tag", "set")
STATUSES = [("", "All"), ("used", "In use"), ("excluded", "Excluded"), ("flagged", "Flagged")]
LOOKUPS = {"species": "species", "date_from": "date__gte", "date_to": "date__lte"}


class Filter(forms.Form):
    year = forms.IntegerField(required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)
    date_from = forms.DateField(label="From", required=False, widget=DateInput)
    date_to = forms.DateField(label="To", required=False, widget=DateInput)
    text = forms.CharField(label="Containing", required=False, max_length=100)
    status = forms.ChoiceField(required=False, choices=STATUSES)

    def __init__(self, scope: Scope, kind: Kind, asked: QueryDict) -> None:
        super().__init__(asked)
        self.scope, self.kind = scope, kind
        years = {*map(str, scope.years(kind.name)), asked.get("year", "")} - {""}
        choices = [("", "All"), *((year, year) for year in sorted(years, reverse=True))]
        self.fields["year"].widget = forms.Select(choices=choices)
        for column in season_columns(scope, kind):
            self.fields["year"].label = column.label
        if kind.names_species:
            # The last record of the chosen species may just have been removed.
            held = sorted({*species_held(scope, kind), asked.get("species", "")} - {""})
            select = forms.Select(choices=[("", "All"), *((each, capfirst(each)) for each in held)])
            self.fields["species"] = forms.CharField(required=False, widget=select)
        if "site" in kind.columns:
            self.fields["site"] = forms.ModelChoiceField(
                scope.sites.all(), required=False, to_field_name="slug", empty_label="All"
            )
        self.fields["upload"] = forms.ModelChoiceField(
            scope.uploads.all(),
            required=False,
            widget=forms.HiddenInput,
            error_messages={"invalid_choice": "There is no such upload here."},
        )
        self.fields["sort"] = forms.ChoiceField(
            required=False,
            widget=forms.HiddenInput,
            choices=[(sign + name, name) for name in kind.columns for sign in ("", "-")],
            error_messages={"invalid_choice": "These records have no such column."},
        )
        self.order_fields(["year", "site", "species"])

    def clean(self) -> None:
        first, last = self.cleaned_data.get("date_from"), self.cleaned_data.get("date_to")
        if first and last and last < first:
            self.add_error("date_to", "This is before the first date.")

    @property
    def narrows(self) -> bool:
        return bool(set(self.changed_data) - {"sort"})

    @property
    def sort(self) -> str:
        return str(self.cleaned_data.get("sort") or NEWEST_FIRST)

    def records(self) -> QuerySet[Any]:
        """None at all when a filter cannot be read, rather than more than was asked for."""
        records = self.kind.records(self.scope)
        if not self.is_valid():
            return records.none()
        asked = self.cleaned_data
        wanted = Q(**{lookup: asked[name] for name, lookup in LOOKUPS.items() if asked.get(name)})
        if year := asked["year"]:
            wanted &= in_seasons(self.scope, [year], self.kind)
        if site := asked.get("site"):
            wanted &= Q(site=site) | Q(site__part_of=site)
        if asked["upload"]:
            wanted &= touched_by(asked["upload"], self.kind.name)
        for word in asked["text"].split():
            wanted &= self._containing(word)
        return records.filter(wanted, self._with_status()).order_by(*self._ordering())

    def _containing(self, word: str) -> Q:
        texts = [name for name, column in self.kind.columns.items() if column.type == "text"]
        texts += [f"{name}__name" for name in self.kind.site_columns]
        return Q(*((f"{name}__icontains", word) for name in texts), _connector=Q.OR)

    def _with_status(self) -> Q:
        match self.cleaned_data["status"]:
            case "used":
                return Q(excluded="")
            case "excluded":
                return ~Q(excluded="")
            case "flagged":
                return Q(
                    id__in=open_flags(self.scope).filter(kind=self.kind.name).values("record_id")
                )
        return Q()

    def _ordering(self) -> list[Any]:
        name = self.sort.removeprefix("-")
        keys: list[F | Length] = [F(f"{name}__name" if name in self.kind.site_columns else name)]
        if name in ("date", "year"):
            keys = [F("year"), F("date"), F("id")]
        elif name in NUMBERS_AS_TEXT:
            keys.insert(0, Length(name))  # so that 9 comes before 10
        way = [OrderBy(key, descending=name != self.sort, nulls_last=True) for key in keys]
        return [*way, "year", "date", "id"]
