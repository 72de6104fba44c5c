"""A stock as a folder: `stock.toml` and one `KIND.csv` for each kind of record."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

import tomli_w
from django.db import transaction

from fisheries import store
from fisheries.canonical_csv import write_records
from fisheries.description import Description, DescriptionError
from fisheries.kinds import KINDS
from fisheries.models import Stock, Upload
from fisheries.reading.encodings import decode
from fisheries.reading.errors import UnreadableError
from fisheries.uploads.service import read_batches

DESCRIPTION_FILE = "stock.toml"


class FolderError(Exception):
    """Names the file, the place in it and the cause."""


@dataclass(frozen=True)
class Loaded:
    stock: Stock
    uploads: list[Upload]
    """One for each file. Those that changed nothing are not kept."""
    notes: list[str]


@transaction.atomic
def load(folder: Path) -> Loaded:
    """Create or update the stock: all of the folder, or none of it."""
    loaded = Loaded(read_description(folder).save(), [], [])
    with store.locked(loaded.stock):
        for name in KINDS:
            if (path := folder / f"{name}.csv").is_file():
                _load_records(loaded, path)
    return loaded


def read_description(folder: Path) -> Description:
    path = folder / DESCRIPTION_FILE
    if not path.is_file():
        raise FolderError(f"{folder} has no {DESCRIPTION_FILE}.")
    try:
        return Description.parse(tomllib.loads(decode(path.read_bytes())[0]))
    except (tomllib.TOMLDecodeError, DescriptionError, UnreadableError) as error:
        raise FolderError(f"{DESCRIPTION_FILE}: {error}") from None


def dump(stock: Stock, folder: Path) -> None:
    """Into a new or empty folder, or over an earlier dump of the same stock."""
    if folder.is_dir() and any(folder.iterdir()):
        earlier = (folder / DESCRIPTION_FILE).is_file() and read_description(folder).stock.slug
        if earlier != stock.slug:
            raise FolderError(f"{folder} already holds other files; name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    with store.locked(stock):  # so that no upload lands between two files
        description = tomli_w.dumps(Description.of(stock).as_dict())
        (folder / DESCRIPTION_FILE).write_text(description, encoding="utf-8")
        for kind in KINDS.values():
            path = folder / f"{kind.name}.csv"
            if path.exists() or kind.records(stock).exists():
                with path.open("w", encoding="utf-8", newline="") as file:
                    write_records(file, stock, kind)


def _load_records(loaded: Loaded, path: Path) -> None:
    stock, content = loaded.stock, path.read_bytes()
    try:
        batches, warnings = read_batches(stock, KINDS[path.stem], content)
        plan = store.plan(stock, batches)
        if plan.problems:
            raise store.RefusedError(plan.problems)
    except (UnreadableError, store.RefusedError) as error:
        raise FolderError(f"{path.name}: {error}") from None
    loaded.notes.extend(f"{path.name}: {note}" for note in (*warnings, *plan.notes))
    if all(step.action is store.Action.UNCHANGED for step in plan.steps):
        upload = Upload(stock=stock, source=path.name, **plan.counts)
    else:
        upload = store.commit_plan(stock, plan, user=None, source=path.name, content=content)
    loaded.uploads.append(upload)
