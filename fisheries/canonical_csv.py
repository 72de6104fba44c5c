"""Records as canonical CSV: every column of the kind, ISO dates, sites as slugs."""

import csv
from collections.abc import Iterable, Sequence
from datetime import time
from typing import Protocol

from django.db.models import Q

from fisheries.kinds.definition import Kind
from fisheries.models import Scope
from fisheries.scopes import season_of
from fisheries.store import tables

# A spreadsheet would run a cell that starts so. The apostrophe is here so that the guard reverses.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


class Output(Protocol):
    def write(self, text: str, /) -> object: ...


def cell(value: object) -> str:
    """A value as text that no spreadsheet takes for a formula."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return repr(value).removesuffix(".0")
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case str() if value.startswith(GUARDED_STARTS):
            return f"'{value}"
    return str(value)


def unguarded(text: str) -> str:
    """The text that `cell` was given."""
    return text[1:] if text.startswith("'") and text[1:].startswith(GUARDED_STARTS) else text


def write_table(output: Output, header: Iterable[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(cell, header))
    writer.writerows(map(cell, row) for row in rows)


def write_records(output: Output, scope: Scope, kind: Kind, *wanted: Q) -> None:
    records = [record.values for record in tables.read(kind, scope, *wanted)]
    for values in records:
        values["year"] = season_of(scope, kind, values)
    records.sort(key=lambda values: (values["year"], str(values["date"] or "")))
    write_table(output, kind.columns, (list(values.values()) for values in records))
