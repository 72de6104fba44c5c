"""Fields that take figures and lists as people write them."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import slugify

from estimates.data.calendar import FIRST_YEAR, LAST_YEAR
from fisheries.kinds.definition import LARGEST_NUMBER

LONGEST_SLUG = 50  # leaves room for a number


class FishField(forms.IntegerField):
    """Takes 14,000 or 14 000. Refuses 14.000, which Django would read as 14."""

    widget = forms.TextInput

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=LARGEST_NUMBER, **options)
        self.widget.attrs["inputmode"] = "numeric"

    def prepare_value(self, value: Any) -> Any:
        return f"{value:,.0f}" if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> int | None:
        text = "" if value is None else str(value).strip()
        if text and not re.fullmatch(r"\d{1,12}|\d{1,3}([,\s]\d{3}){1,3}", text):
            raise ValidationError("Enter a whole number of fish, such as 14,000.")
        return int(re.sub(r"\D", "", text)) if text else None


class YearField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        message = "Enter a year in four digits."
        messages = dict.fromkeys(("invalid", "min_value", "max_value"), message)
        super().__init__(
            min_value=FIRST_YEAR, max_value=LAST_YEAR, error_messages=messages, **options
        )


class ListField(forms.Field):
    """Items parted by `separators`, each cleaned by `item`, with blanks and repeats left out."""

    def __init__(self, item: forms.Field, separators: str, joiner: str, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.item, self.separators, self.joiner = item, separators, joiner

    def prepare_value(self, value: Any) -> Any:
        return self.joiner.join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[Any]:
        if isinstance(value, list):  # as stored, for a disabled field
            return value
        parts = filter(None, map(str.strip, re.split(self.separators, value or "")))
        return list(dict.fromkeys(map(self.item.clean, parts)))


class Suggesting(forms.TextInput):
    """Free text, with the usual answers on offer."""

    def __init__(self, suggestions: Iterable[str]) -> None:
        super().__init__({"autocomplete": "off"})
        self.suggestions = list(dict.fromkeys(filter(None, suggestions)))

    def render(
        self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None
    ) -> SafeString:
        field = super().render(name, value, {**(attrs or {}), "list": f"{name}-list"}, renderer)
        options = format_html_join("", '<option value="{}">', zip(self.suggestions))
        return format_html('{}<datalist id="{}-list">{}</datalist>', field, name, options)


def explained(label: str, explanation: str) -> SafeString:
    """A choice's label, with what it means underneath."""
    return format_html('<b>{}</b> <span class="help">{}</span>', label, explanation)


def free_slug(name: str, taken: Iterable[str], otherwise: str) -> str:
    base, used = slugify(name)[:LONGEST_SLUG].strip("-") or otherwise, set(taken)
    numbered = (f"{base}-{n}" for n in range(2, len(used) + 2))
    return next(slug for slug in (base, *numbered) if slug not in used)
