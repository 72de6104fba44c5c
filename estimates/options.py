"""An analysis's settings: a frozen dataclass, from which its form and its parsing follow.

A setting may be an int, float, bool, str, date or Literal, optional or not, or a tuple of one of
these, written with commas between the items.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from django import forms

T = TypeVar("T")
LONGEST_TEXT = 200
MOST_ITEMS = 100


class SettingsError(ValueError):
    """Names the setting that is wrong, and why."""


def setting(
    default: T,
    label: str,
    help: str = "",
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    online: int | None = None,
) -> T:
    """`online` caps what a page or the API may ask for: the value, or a tuple's length."""
    about = {"label": label, "help": help, "minimum": minimum, "maximum": maximum, "online": online}
    return field(default=default, metadata=about)


@dataclass(frozen=True)
class Settings:
    """The base of every analysis's settings."""

    def as_text(self) -> dict[str, str]:
        """The settings that differ from their defaults, as they would be typed."""
        given = {f.name: getattr(self, f.name) for f in fields(self)}
        return {f.name: _text(given[f.name]) for f in fields(self) if given[f.name] != f.default}


@dataclass(frozen=True)
class IntervalSettings(Settings):
    level: float = setting(0.95, "Interval level", minimum=0.5, maximum=0.999)


@dataclass(frozen=True)
class RandomSettings(IntervalSettings):
    replicates: int = setting(10_000, "Replicates", minimum=100, maximum=10_000_000, online=100_000)
    seed: int = setting(1, "Random seed", minimum=0, maximum=2**32 - 1)


S = TypeVar("S", bound=Settings)
_FORMS: dict[tuple[type[Settings], bool], type[forms.Form]] = {}


def parse(settings: type[S], given: Mapping[str, str], *, online: bool = False) -> S:
    """From text, as on a command line or in a query. An empty value means the default."""
    form = form_class(settings, online)(given)
    if unknown := [name for name in given if name not in form.fields]:
        known = ", ".join(form.fields) or "it has none"
        raise SettingsError(f'"{unknown[0]}" is not one of this analysis\'s settings ({known}).')
    if not form.is_valid():
        name, causes = next(iter(form.errors.items()))
        raise SettingsError(f"{name}={given.get(name, '')}: {causes[0]}")
    return settings(**{k: v for k, v in form.cleaned_data.items() if v not in (None, "", ())})


def form_class(settings: type[Settings], online: bool = True) -> type[forms.Form]:
    if (settings, online) not in _FORMS:
        _FORMS[settings, online] = _make_form(settings, online)
    return _FORMS[settings, online]


def _make_form(settings: type[Settings], online: bool) -> type[forms.Form]:
    hints = get_type_hints(settings)
    shared = {f.name for f in fields(RandomSettings)}
    declared = sorted(fields(settings), key=lambda f: f.name in shared)
    form_fields = {}
    for each in declared:
        about = each.metadata
        made = _field(hints[each.name], about, about["online"] if online else None)
        made.label, made.help_text, made.required = about["label"], about["help"], False
        usual = _text(each.default)
        if isinstance(made, forms.ChoiceField):
            first = ("", f"usual ({usual})" if usual else "automatic")
            made.choices = [first, *made.choices]  # type: ignore[misc]
        else:
            made.widget.attrs["placeholder"] = usual
        form_fields[each.name] = made
    return type("SettingsForm", (forms.Form,), form_fields)


class ListField(forms.CharField):
    def __init__(self, item: forms.Field, most: int) -> None:
        super().__init__()
        self.item, self.most = item, most

    def clean(self, value: Any) -> tuple[Any, ...]:
        items = [part.strip() for part in super().clean(value).split(",") if part.strip()]
        if len(items) > self.most:
            raise forms.ValidationError(f"Give at most {self.most}.")
        return tuple(self.item.clean(item) for item in items)


class FlagField(forms.TypedChoiceField):
    SPELLINGS = {"yes": "true", "1": "true", "no": "false", "0": "false"}

    def __init__(self) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(choices=choices, coerce=lambda word: word == "true", empty_value=None)

    def to_python(self, value: Any) -> str:
        word = str(value or "").lower()
        return self.SPELLINGS.get(word, word)


def _field(hint: Any, about: Mapping[str, Any], cap: int | None) -> forms.Field:
    if get_origin(hint) in (Union, UnionType):
        (hint,) = (option for option in get_args(hint) if option is not NoneType)
    if get_origin(hint) is tuple:
        return ListField(_field(get_args(hint)[0], about, None), cap or MOST_ITEMS)
    if get_origin(hint) is Literal:
        wrong = {"invalid_choice": f"Choose one of {', '.join(get_args(hint))}."}
        return forms.ChoiceField(choices=[(v, v) for v in get_args(hint)], error_messages=wrong)
    if hint in (int, float):
        number = forms.IntegerField if hint is int else forms.FloatField
        return number(min_value=about["minimum"], max_value=cap or about["maximum"])
    if hint is date:
        return forms.DateField(input_formats=["%Y-%m-%d"])
    return FlagField() if hint is bool else forms.CharField(max_length=LONGEST_TEXT)


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
