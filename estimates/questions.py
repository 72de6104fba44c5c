"""What a page or the API is asked for: a season, a date and settings, from a query string."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms

from estimates.analysis import Analysis
from estimates.options import Settings, SettingsError, parse
from fisheries.models.records import FIRST_YEAR, LAST_YEAR


class MomentForm(forms.Form):
    year = forms.IntegerField(required=False)
    as_of = forms.DateField(required=False, input_formats=["%Y-%m-%d"])


@dataclass(frozen=True)
class Question:
    year: int | None
    as_of: date | None
    settings: Settings

    @classmethod
    def parse(cls, analysis: Analysis[Any], query: Mapping[str, str]) -> "Question":
        """Raises `SettingsError`. Every key but `year` and `as_of` must be a setting."""
        if not query:  # nearly every request, and building the forms takes a while
            return cls(None, None, analysis.settings())
        moment = MomentForm(query)
        if not moment.is_valid():
            name, causes = next(iter(moment.errors.items()))
            raise SettingsError(f"{name}={query[name]}: {causes[0]}")
        year, as_of = moment.cleaned_data["year"], moment.cleaned_data["as_of"]
        check_moment(year, as_of)
        given = {name: value for name, value in query.items() if name not in moment.fields}
        return cls(year, as_of, parse(analysis.settings, given, online=True))


def check_moment(year: int | None, as_of: date | None) -> None:
    for given in (year, as_of.year if as_of else None):
        if given is not None and not FIRST_YEAR <= given <= LAST_YEAR:
            raise SettingsError(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")
    if year and as_of and as_of.year != year:
        raise SettingsError(f"The as-of date {as_of} is not in the {year} season.")
