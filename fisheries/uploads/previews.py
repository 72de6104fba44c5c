"""A draft's report, arranged and worded for its page."""

from typing import Any

from fisheries.kinds import KINDS
from fisheries.models import Stock
from fisheries.reading.findings import in_words
from fisheries.uploads.record_tables import RecordTable

Report = dict[str, Any]

_GROUPS = {
    "corrected": "Corrected",
    "removed": "Replaced by this file's rows, and so removed",
    "new": "New",
    "unchanged": "Unchanged",
}


def shown(stock: Stock, report: Report) -> dict[str, Any]:
    sites, counts = dict(stock.sites.values_list("slug", "name")), report["counts"]
    own_columns = {column["header"] for column in report["headers"] if column["field"]}
    return {
        "report": report,
        "counts": counts,
        "headline": _headline(report),
        "changes_something": any(counts[name] for name in ("new", "corrected", "removed")),
        "other_columns": [c for c in report["columns"] if c["header"] not in own_columns],
        "kinds": [_kind(records, sites) for records in report["records"]],
    }


def _several(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _headline(report: Report) -> str:
    counts = report["counts"]
    if asked := len(report["questions"]):
        return f"{'One question' if asked == 1 else f'{asked} questions'} about this file"
    if counts["wrong"]:
        return f"{_several(counts['wrong'], 'row')} cannot be stored as written"
    if report["refusal"]:
        return "The file holds no records"
    nouns = {"new": "new record", "corrected": "correction", "removed": "removal"}
    changes = [_several(counts[name], noun) for name, noun in nouns.items() if counts[name]]
    return f"Ready to store: {in_words(changes)}" if changes else "All of this is stored already"


def _kind(records: Report, sites: dict[str, str]) -> dict[str, Any]:
    kind = KINDS[records["kind"]]
    groups = [_group(records, action, sites) for action in _GROUPS if records["counts"][action]]
    totals = [(kind.columns[each["column"]].label, each["total"]) for each in records["totals"]]
    return records | {"groups": groups, "totals": totals}


def _group(records: Report, action: str, sites: dict[str, str]) -> dict[str, Any]:
    kind, names = KINDS[records["kind"]], records["columns"]
    rows = [row for row in records["rows"] if row["action"] == action]
    if action == "corrected":  # only what changes, and what tells which record it is
        telling = {*kind.key, *kind.part_names, "tag", *(n for row in rows for n in row["was"])}
        names = [name for name in names if name in telling]
    table = RecordTable(kind, names, sites)
    return {
        "action": action,
        "title": _GROUPS[action],
        "count": records["counts"][action],
        "heads": table.heads,
        "rows": [row | {"cells": table.cells(row["values"], row["was"])} for row in rows],
    }
