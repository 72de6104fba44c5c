"""Arguments that several commands share."""

from argparse import ArgumentParser
from pathlib import Path

from django.core.management import CommandError

from fisheries.kinds import KINDS, kinds_of
from fisheries.kinds.definition import Kind
from fisheries.models import Area, Scope, Stock
from fisheries.reading import limits


def stock_named(slug: str) -> Stock:
    if stock := Stock.objects.filter(slug=slug).first():
        return stock
    if area := Area.objects.filter(slug=slug).first():
        known = ", ".join(area.stocks.values_list("slug", flat=True)) or "it has none yet"
        raise CommandError(f'"{slug}" is an area: name one of its stocks ({known}).')
    known = ", ".join(Stock.objects.values_list("slug", flat=True)[:20]) or "none is loaded yet"
    raise CommandError(f'There is no stock "{slug}" ({known}).')


def area_named(slug: str) -> Area:
    if area := Area.objects.filter(slug=slug).first():
        return area
    known = ", ".join(Area.objects.values_list("slug", flat=True)[:20]) or "none is loaded yet"
    raise CommandError(f'There is no area "{slug}" ({known}).')


def add_scope(parser: ArgumentParser) -> None:
    parser.add_argument("stock", help="A stock or an area.")
    parser.add_argument(
        "--area", action="store_true", help="The name is an area's, though a stock has it too."
    )


def scope_named(slug: str, of_area: bool = False) -> Scope:
    """The stock, where a stock and an area have the same name."""
    only_an_area = Area.objects.filter(slug=slug) and not Stock.objects.filter(slug=slug)
    return area_named(slug) if of_area or only_an_area else stock_named(slug)


def kind_named(name: str, scope: Scope | None = None) -> Kind:
    kinds = kinds_of(scope) if scope else KINDS
    if name in kinds:
        return kinds[name]
    if name in KINDS:
        raise CommandError(f"Each stock has its own {name}: name a stock, not an area.")
    raise CommandError(f'There is no record kind "{name}" ({", ".join(kinds)}).')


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
