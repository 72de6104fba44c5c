"""A record kind as JSON: its schema, and the reading of a posted list into the store's rows."""

import re
from datetime import date, time
from typing import Any

from api.errors import ApiError, Problem
from fisheries.kinds.definition import Column, Kind
from fisheries.store import Row

MOST_RECORDS = 10_000
# Labels that crews number. Ages and wire codes are not among them: 43803 has lost its zero.
NUMBERED = ("crew", "set", "period", "tag", "trip")
PATTERNS = {
    "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
    "time": r"[0-9]{2}:[0-9]{2}(:[0-9]{2})?",
    "integer": r"-?[0-9]{1,10}",
    "decimal": r"-?[0-9]{1,10}(\.[0-9]+)?",
}
READERS = {"date": date.fromisoformat, "time": time.fromisoformat, "integer": int, "decimal": float}
JSON_TYPES = {"integer": "integer", "decimal": "number", "yes/no": "boolean"}
EXAMPLES = {"date": "2026-06-20", "time": "08:30"}


def rows_of(kind: Kind, items: Any) -> list[Row]:
    """What cannot be read is passed on as it is, for the store to refuse in its own words."""
    if not isinstance(items, list) or not items:
        raise ApiError(400, 'Send a JSON list of records, as in [{"date": "2026-06-20", ...}].')
    if len(items) > MOST_RECORDS:
        raise ApiError(400, f"Send at most {MOST_RECORDS:,} records at once, or upload a file.")
    rows = []
    for number, item in enumerate(items, start=1):
        if not isinstance(item, dict):
            raise ApiError(400, f"Item {number} is not a JSON object.")
        for name, value in item.items():
            if isinstance(value, list | dict):
                cause = "give one value, not a list or an object."
                raise ApiError(
                    400, f'Item {number}, "{name}": {cause}', [Problem(cause, name, number)]
                )
        values = {n: _typed(kind.columns.get(n), v) for n, v in item.items() if n != "id"}
        rows.append(Row(number, values, place=f"Item {number}"))
    return rows


def stored_schema(kind: Kind) -> dict[str, Any]:
    properties = {"id": {"type": "integer"}} | {n: _stored(c) for n, c in kind.columns.items()}
    return {
        "type": "object",
        "description": kind.description,
        "properties": properties,
        "required": list(properties),
    }


def sent_schema(kind: Kind) -> dict[str, Any]:
    columns = {name: _sent(column) for name, column in kind.columns.items()}
    ignored = {
        "type": ["integer", "string", "null"],
        "description": "Passed over, so that a record can be sent back as it was read.",
    }
    record = {
        "type": "object",
        "description": "Needs a date or, for a season's figure, a year.",
        "properties": columns | {"id": ignored},
        "additionalProperties": False,
        "examples": [_example(kind)],
    }
    return {"type": "array", "items": record, "minItems": 1, "maxItems": MOST_RECORDS}


def _example(kind: Kind) -> dict[str, Any]:
    """Few columns, as a record with all of them would be an impossible one."""
    counts = [
        name for name in ("count", "catch", "inspected", "escapement") if name in kind.columns
    ]
    site = {"site": "SITE"} if "site" in kind.columns else {}
    when = {"date": EXAMPLES["date"]} if site else {"year": 2026}
    named = {"species": "chinook", "trip": "1", "name": "smolts"}
    site |= {name: text for name, text in named.items() if name in kind.columns}
    return when | site | dict.fromkeys(counts, 12)


def _typed(column: Column | None, value: Any) -> Any:
    if column is None:
        return value
    if column.name in NUMBERED and type(value) is int:
        return str(value)
    pattern = PATTERNS.get(column.type)
    if pattern and isinstance(value, str) and re.fullmatch(pattern, value):
        try:
            return READERS[column.type](value)
        except ValueError:
            return value
    return value


def _stored(column: Column) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": [JSON_TYPES.get(column.type, "string"), "null"]}
    if column.type == "date":
        schema["format"] = "date"
    if column.choices:
        schema["enum"] = [*column.choices, None]
    return schema | {"description": f"{column.label}. {column.help}".strip()}


def _sent(column: Column) -> dict[str, Any]:
    own = JSON_TYPES.get(column.type, "string")
    types = [own, "string", *(["integer"] if column.name in NUMBERED else []), "null"]
    schema: dict[str, Any] = {"type": list(dict.fromkeys(types))}
    if column.type in ("integer", "decimal"):
        schema |= {"minimum": column.minimum, "maximum": column.maximum}
    if column.type in PATTERNS or column.type == "yes/no":
        schema["pattern"] = f"^({PATTERNS.get(column.type, '')})?$"
    elif column.max_length and not column.choices:
        schema["maxLength"] = column.max_length
    if column.type in EXAMPLES:
        schema["examples"] = [EXAMPLES[column.type]]
    words = [f"{column.label}.", column.help]
    words += [f"One of {', '.join(column.choices)}."] if column.choices else []
    words += ["Its slug, name or alias."] if column.type == "site" else []
    return schema | {"description": " ".join(filter(None, words))}
