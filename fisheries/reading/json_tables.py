"""JSON: ADF&G's fish counts (names in COLUMNS, rows in DATA), or a list of objects."""

import json
from itertools import chain
from typing import Any

from fisheries.reading import limits
from fisheries.reading.encodings import tidy
from fisheries.reading.errors import UnreadableError
from fisheries.reading.sheets import Sheet, fill


def read_json(text: str) -> Sheet:
    """The table in a JSON document, numbered as a spreadsheet would show it."""
    try:
        document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise UnreadableError(
            f"Line {error.lineno}: the JSON is damaged or cut short ({error.msg.lower()})."
        ) from None
    except RecursionError:
        raise UnreadableError("The JSON is nested too deeply to be a table.") from None
    names, rows = _find_table(document)
    cells = ([_text(value) for value in row] for row in chain([names], rows))
    return fill(Sheet(typed=True), enumerate(cells, start=1))


def _find_table(document: Any) -> tuple[list[Any], list[list[Any]]]:
    if isinstance(document, dict):
        parts = {key.lower(): value for key, value in document.items()}
        names, document = parts.get("columns"), parts.get("data", parts.get("results"))
        if isinstance(names, list) and _is_list_of(list, document):
            for number, row in enumerate(document, start=1):
                if len(row) != len(names):
                    raise UnreadableError(
                        f"Row {number} of DATA has {len(row)} values for {len(names)} COLUMNS."
                    )
            return names, document
    if _is_list_of(dict, document):
        names = list(dict.fromkeys(chain.from_iterable(document)))
        limits.check_shape(len(document), len(names))
        return names, [[record.get(name) for name in names] for record in document]
    raise UnreadableError(
        "The JSON holds no table: it needs COLUMNS and DATA, or a list of records."
    )


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


def _text(value: Any) -> str:
    return "" if value is None else tidy(str(value))
