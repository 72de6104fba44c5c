"""Arguments that several commands share."""

from pathlib import Path

from django.core.management import CommandError

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind
from fisheries.models import Stock
from fisheries.reading import limits


def stock_named(slug: str) -> Stock:
    if stock := Stock.objects.filter(slug=slug).first():
        return stock
    known = ", ".join(Stock.objects.values_list("slug", flat=True)[:20]) or "none is loaded yet"
    raise CommandError(f'There is no stock "{slug}" ({known}).')


def kind_named(name: str) -> Kind:
    if name in KINDS:
        return KINDS[name]
    raise CommandError(f'There is no record kind "{name}" ({", ".join(KINDS)}).')


def content_of(path: Path) -> bytes:
    """Only so much as shows whether the file is over the limit."""
    try:
        with path.open("rb") as file:
            return file.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from None


def pairs(option: str, given: list[str]) -> dict[str, str]:
    """Repeated KEY=VALUE options."""
    if wrong := [text for text in given if "=" not in text]:
        raise CommandError(f'{option} takes KEY=VALUE, not "{wrong[0]}".')
    return {key.strip(): value for key, _, value in (text.partition("=") for text in given)}
