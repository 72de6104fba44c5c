"""Choosing flags, to look at or to settle."""

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from fisheries.models import Area, Scope
from fisheries.review.checks import LABELS
from fisheries.review.flags import from_upload
from fisheries.review.models import Flag

LOOKUPS = {"rule": "rule", "year": "year", "flag": "pk", "up_to": "pk__lte", "stock": "stock"}


class Choice(forms.Form):
    rule = forms.ChoiceField(required=False, choices=LABELS.items())
    year = forms.IntegerField(required=False, min_value=1)
    flag = forms.IntegerField(required=False, min_value=1)
    up_to = forms.IntegerField(required=False, min_value=1)
    """The newest flag that the manager had seen, when settling many at once."""

    def __init__(self, scope: Scope, asked: QueryDict) -> None:
        super().__init__(asked)
        self.fields["upload"] = forms.ModelChoiceField(scope.uploads.all(), required=False)
        if isinstance(scope, Area):
            self.fields["stock"] = forms.ModelChoiceField(
                scope.stocks.all(), required=False, to_field_name="slug"
            )

    def among(self, flags: QuerySet[Flag]) -> QuerySet[Flag]:
        if not self.is_valid():
            return flags.none()
        asked = self.cleaned_data
        flags = flags.filter(**{by: asked[name] for name, by in LOOKUPS.items() if asked.get(name)})
        return flags.filter(from_upload(asked["upload"])) if asked["upload"] else flags


class Settlement(Choice):
    note = forms.CharField(required=False, max_length=400)

    def clean(self) -> None:
        if not (self.cleaned_data.get("flag") or self.cleaned_data.get("up_to")):
            raise forms.ValidationError("No flag was chosen.")
