"""A stock or an area as a folder: its TOML description and one `KIND.csv` for each kind of record.

An area's folder has the kinds recorded at sites, and a subfolder for each of its stocks.
"""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w
from django.db import transaction
from django.db.models import Q

from fisheries import scopes, store
from fisheries.canonical_csv import write_records
from fisheries.description import AreaDescription, Description, DescriptionError
from fisheries.kinds import AREA_KINDS, KINDS, kinds_of
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Area, Scope, Stock, Upload
from fisheries.reading.encodings import decode
from fisheries.reading.errors import UnreadableError
from fisheries.site_names import SiteNames
from fisheries.store.memory import MemoryStore
from fisheries.uploads.service import read_batches

DESCRIPTION_FILE = "stock.toml"
AREA_FILE = "area.toml"


class FolderError(Exception):
    """Names the file, the place in it and the cause."""


@dataclass(frozen=True)
class Loaded:
    stocks: list[Stock]
    area: Area | None = None
    """Only for an area's folder."""
    uploads: list[Upload] = field(default_factory=list)
    """One for each file. Those that changed nothing are not kept."""
    notes: list[str] = field(default_factory=list)

    @property
    def stock(self) -> Stock:
        return self.stocks[0]

    @property
    def summary(self) -> str:
        slugs = ", ".join(stock.slug for stock in self.stocks)
        return f"the area {self.area.slug}, with {slugs or 'no stock'}" if self.area else slugs


@dataclass(frozen=True)
class Contents:
    description: dict[str, Any]
    records: dict[str, list[Values]]
    """By kind, with the excluded ones."""
    notes: list[str]


@contextmanager
def _naming_unreadable_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FolderError(f"Cannot read {error.filename}: {error.strerror}.") from None


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except (
        tomllib.TOMLDecodeError,
        DescriptionError,
        UnreadableError,
        store.RefusedError,
    ) as error:
        raise FolderError(f"{file}: {error}") from None


@_naming_unreadable_files()
@transaction.atomic
def load(folder: Path) -> Loaded:
    """Create or update the stock or area: all of the folder, or none of it.

    A stock's folder inside an area's loads the area and its records, and that stock alone.
    """
    root = _area_folder(folder)
    if root is None:
        loaded = Loaded([read_description(folder).save()])
        _load_records(loaded, loaded.stock, folder, "")
        return loaded
    described, stocks = _read_area(root)
    chosen = {
        name: each for name, each in stocks.items() if root == folder or name == _name(folder)
    }
    area = described.save()
    loaded = Loaded([], area)
    with store.locked(area):
        for name, description in chosen.items():
            with _naming(f"{name}/{DESCRIPTION_FILE}"):
                loaded.stocks.append(description.save(area))
        _load_records(loaded, area, root, "")
        for name, stock in zip(chosen, loaded.stocks, strict=True):
            _load_records(loaded, stock, root / name, f"{name}/")
    return loaded


@_naming_unreadable_files()
def read(folder: Path) -> Contents:
    """What a new stock would see after `load`, with the same checks. Needs no database."""
    notes: list[str] = []
    root, within = _area_folder(folder), ""
    if root is None:
        description = read_description(folder)
        held = MemoryStore.of_stock(description)
    else:
        described, stocks = _read_area(root)
        if root == folder:
            known = ", ".join(stocks) or "it has none"
            raise FolderError(f"{folder} is an area: name one of its stocks' folders ({known}).")
        area = MemoryStore.of_area(described, list(stocks.values()))
        _read_records(area, root, "", notes)
        description, within = stocks[_name(folder)], f"{_name(folder)}/"
        held = area.seen_by(description)
    _read_records(held, folder, within, notes)
    return Contents(description.as_dict(), held.records(), notes)


def read_description(folder: Path) -> Description:
    path = folder / DESCRIPTION_FILE
    if not path.is_file():
        raise FolderError(f"{folder} has no {DESCRIPTION_FILE}, and no {AREA_FILE}.")
    with _naming(DESCRIPTION_FILE):
        return Description.parse(_toml(path))


def dump(scope: Scope, folder: Path) -> list[str]:
    """Into a new or empty folder, or over an earlier dump of the same. Returns what to warn of."""
    warnings: list[str] = []
    with store.locked(scope):  # so that no upload lands between two files
        if isinstance(scope, Stock):
            _write(folder, DESCRIPTION_FILE, Description.of(scope).as_dict(), scope, {})
            return _left_in_area(scope)
        places = {_slug_in(path): path.parent for path in folder.glob(f"*/{DESCRIPTION_FILE}")}
        shared = dict.fromkeys(AREA_KINDS, Q(stock=None))
        _write(folder, AREA_FILE, AreaDescription.of(scope).as_dict(), scope, shared)
        for stock in scope.stocks.all():
            own = dict.fromkeys(AREA_KINDS, Q(stock=stock))
            place = places.get(stock.slug, folder / stock.slug)
            _write(place, DESCRIPTION_FILE, Description.of(stock).in_area(), stock, own)
            warnings += _no_longer_seen(stock, place.name)
    return warnings


def _no_longer_seen(stock: Stock, within: str) -> Iterator[str]:
    """Records that carry the stock can be loaded only through it."""
    for name, kind in AREA_KINDS.items():
        carried = kind.records(stock.area).filter(stock=stock)
        if hidden := carried.exclude(scopes.visible(kind, stock)).count():
            yield (
                f"{within}/{name}.csv lacks records ({hidden:,}) of a site or species that "
                f"{stock.slug} no longer has. A backup keeps them."
            )


def _write(
    folder: Path, name: str, description: dict[str, Any], scope: Scope, wanted: Mapping[str, Q]
) -> None:
    if folder.is_dir() and any(folder.iterdir()) and _slug_in(folder / name) != scope.slug:
        raise FolderError(f"{folder} already holds other files; name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(tomli_w.dumps(description), encoding="utf-8")
    for kind in kinds_of(scope).values():
        path, chosen = folder / f"{kind.name}.csv", wanted.get(kind.name, Q())
        if path.exists() or kind.records(scope).filter(chosen).exists():
            with path.open("w", encoding="utf-8", newline="") as file:
                write_records(file, scope, kind, chosen)


def _left_in_area(stock: Stock) -> list[str]:
    area = Area.objects.get(pk=stock.area_id)
    held = [KINDS[name] for name, years in area.seasons.items() if years]
    if not any(k.records(area).exclude(scopes.visible(k, stock)).exists() for k in held):
        return []
    return [
        f"The area has records that {stock.slug} does not see. "
        f"To write them all: runcast dump --area {area.slug} FOLDER"
    ]


def _toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(decode(path.read_bytes())[0])


def _slug_in(path: Path) -> object:
    with _naming(path.name):
        return _toml(path).get("slug") if path.is_file() else None


def _name(folder: Path) -> str:
    return folder.resolve().name


def _area_folder(folder: Path) -> Path | None:
    """The folder itself, or the one that it is a stock of. A whole stock.toml stands alone."""
    path, above = folder / DESCRIPTION_FILE, folder.resolve().parent
    if not path.is_file():
        return folder if (folder / AREA_FILE).is_file() else None
    with _naming(DESCRIPTION_FILE):
        return above if (above / AREA_FILE).is_file() and not _stands_alone(_toml(path)) else None


def _stands_alone(table: Mapping[str, Any]) -> bool:
    try:
        Description.parse(table)
    except DescriptionError:
        return False
    return True


def _read_area(folder: Path) -> tuple[AreaDescription, dict[str, Description]]:
    """With its stocks, by the names of their folders."""
    with _naming(AREA_FILE):
        area = AreaDescription.parse(_toml(folder / AREA_FILE))
    stocks: dict[str, Description] = {}
    for path in sorted(folder.glob(f"*/{DESCRIPTION_FILE}")):
        with _naming(f"{path.parent.name}/{DESCRIPTION_FILE}"):
            stock = area.parse_stock(_toml(path))
            if same := [
                name for name, each in stocks.items() if each.stock.slug == stock.stock.slug
            ]:
                raise DescriptionError(f'the stock in {same[0]} has the same "slug".')
            stocks[path.parent.name] = stock
    for name in KINDS.keys() - AREA_KINDS.keys():
        if (folder / f"{name}.csv").is_file():
            raise FolderError(
                f"{name}.csv: each stock has its own, so move it to a stock's folder."
            )
    return area, stocks


def _record_files(scope: Scope, folder: Path) -> list[tuple[Kind, Path]]:
    paths = [(kind, folder / f"{name}.csv") for name, kind in kinds_of(scope).items()]
    return [(kind, path) for kind, path in paths if path.is_file()]


def _plan(
    scope: Scope,
    sites: SiteNames,
    planner: Callable[[Sequence[store.Batch]], store.Plan],
    kind: Kind,
    source: str,
    content: bytes,
    notes: list[str],
) -> store.Plan:
    """Read and check one file, adding its warnings to `notes`."""
    with _naming(source):
        batches, warnings = read_batches(scope, sites, kind, content)
        plan = planner(batches)
        if plan.problems:
            raise store.RefusedError(plan.problems)
    notes.extend(f"{source}: {note}" for note in (*warnings, *plan.notes))
    return plan


def _read_records(held: MemoryStore, folder: Path, within: str, notes: list[str]) -> None:
    for kind, path in _record_files(held.scope, folder):
        source, content = within + path.name, path.read_bytes()
        held.commit_plan(_plan(held.scope, held.sites, held.plan, kind, source, content, notes))


def _load_records(loaded: Loaded, scope: Scope, folder: Path, within: str) -> None:
    with store.locked(scope):
        sites, planner = SiteNames(scope.site_list()), partial(store.plan, scope)
        for kind, path in _record_files(scope, folder):
            source, content = within + path.name, path.read_bytes()
            plan = _plan(scope, sites, planner, kind, source, content, loaded.notes)
            if all(step.action is store.Action.UNCHANGED for step in plan.steps):
                upload = Upload(source=source, **plan.counts)
            else:
                upload = store.commit_plan(scope, plan, user=None, source=source, content=content)
            loaded.uploads.append(upload)
