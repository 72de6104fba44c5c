"""A form for any kind of record, made from its columns. The store has the last word on values."""

from datetime import time
from typing import Any

from django import forms
from django.utils.text import capfirst

from fisheries.canonical_csv import cell
from fisheries.kinds.definition import Column, Kind, Values
from fisheries.models import Record, Scope
from fisheries.species import SPECIES_WORDS
from fisheries.store import Problem

YEAR_HELP = "Only for a whole season's figure, with no date."


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class TimeInput(forms.TimeInput):
    input_type = "time"

    def format_value(self, value: Any) -> str | None:
        return cell(value) if isinstance(value, time) else value or None


class NumberInput(forms.NumberInput):
    def format_value(self, value: Any) -> str | None:
        return cell(value) if isinstance(value, float) else super().format_value(value)


class RecordForm(forms.Form):
    def __init__(
        self, scope: Scope, kind: Kind, values: Values, data: Any = None, **hidden: object
    ) -> None:
        dated = {"year": None} if values["date"] else {}
        super().__init__(data, initial=values | dated | hidden)
        self.kind, self.values = kind, values
        for name, column in kind.columns.items():
            if name != "excluded" and not (name == "year" and _always_dated(kind)):
                self.fields[name] = _field(scope, kind, column, values[name])
        self.order_fields(["date", "year"] if "site" in kind.columns else ["year", "date"])

    def entered(self) -> Values:
        """Every column as the store would keep it."""
        entered = {
            name: column.empty if self.cleaned_data[name] in (None, "") else self.cleaned_data[name]
            for name, column in self.kind.columns.items()
            if name in self.fields
        }
        entered["comments"] = entered["comments"].replace("\r\n", "\n")
        if entered["date"] and not entered.get("year"):
            entered["year"] = entered["date"].year
        return entered

    def edits(self) -> Values:
        return {name: now for name, now in self.entered().items() if now != self.values[name]}

    def correction(self) -> Values:
        """The edits, with what the store needs to work out again the columns that they outdate."""
        entered, edits = self.entered(), self.edits()
        outdated = {
            name: causes
            for name, causes in self.kind.outdated_by.items()
            if edits.keys() & causes and edits.get(name) is None
        }
        needed = {cause for causes in outdated.values() for cause in causes} - outdated.keys()
        return {name: entered[name] for name in needed} | edits

    def show(self, problems: list[Problem]) -> None:
        for problem in problems:
            column = problem.column if problem.column in self.fields else None
            self.add_error(column, capfirst(problem.cause))


class CorrectionForm(RecordForm):
    version = forms.IntegerField(widget=forms.HiddenInput)


class AdditionForm(RecordForm):
    receipt = forms.UUIDField(widget=forms.HiddenInput)


class ReasonForm(forms.Form):
    reason = forms.CharField(
        max_length=Record._meta.get_field("excluded").max_length,
        error_messages={"required": "Give a reason for excluding the record."},
    )


def _field(scope: Scope, kind: Kind, column: Column, value: Any) -> forms.Field:
    told: dict[str, Any] = {
        "label": column.label,
        "help_text": column.help,
        "required": column.required,
    }
    if column.name == "year" and "site" in kind.columns:
        told["help_text"] = YEAR_HELP
    if choices := _choices(scope, kind, column, value):
        blank = [] if column.empty else [("", "")]
        return forms.ChoiceField(choices=blank + choices, **told)
    limits: dict[str, Any] = {"min_value": column.minimum, "max_value": column.maximum}
    match column.type:
        case "date":
            return forms.DateField(widget=DateInput, **told)
        case "time":
            to_the_second = {"step": 1} if value and value.second else {}
            return forms.TimeField(widget=TimeInput(to_the_second), **told)
        case "integer":
            return forms.IntegerField(**limits, **told)
        case "decimal":
            return forms.FloatField(widget=NumberInput, **limits, **told)
        case "yes/no" if column.empty is None:
            answers = [("unknown", "Not observed"), ("true", "Yes"), ("false", "No")]
            select = forms.NullBooleanSelect()
            select.choices = answers
            return forms.NullBooleanField(widget=select, **told)
        case "yes/no":
            return forms.BooleanField(**told)
        case "site":
            return forms.ChoiceField(choices=[("", "There are no sites yet")], **told)
    lines = forms.Textarea({"rows": 2}) if column.name == "comments" else None
    return forms.CharField(max_length=column.max_length, widget=lines, **told)


def _always_dated(kind: Kind) -> bool:
    return any(column == "date" for column, _ in (kind.check(kind.empty) if kind.check else ()))


def species_held(scope: Scope, kind: Kind) -> list[str]:
    return list(
        kind.records(scope).order_by("species").values_list("species", flat=True).distinct()
    )


def _choices(scope: Scope, kind: Kind, column: Column, value: Any) -> list[tuple[str, str]]:
    if column.type == "site":
        return list(scope.sites.values_list("slug", "name"))
    if column.name == "species":  # chosen, because a mistyped one would be kept for no stock
        own = [stock.species_key for stock in scope.area.stock_list()]
        known = [*own, *species_held(scope, kind), *SPECIES_WORDS.values()]
        return [(species, capfirst(species)) for species in dict.fromkeys(known)]
    names = scope.size_class_names() if column.name == "size_class" else list(column.choices)
    if names and value and value not in names:
        names.append(value)  # a size class that the stock has since dropped
    return [(name, name) for name in names]
