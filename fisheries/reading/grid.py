"""Any supported file as sheets of text. The format is told from the content, never the name."""

import re

from fisheries.reading import limits
from fisheries.reading.encodings import decode
from fisheries.reading.errors import UnreadableError
from fisheries.reading.json_tables import read_json
from fisheries.reading.separated import SEPARATORS, read_separated
from fisheries.reading.sheets import Grid
from fisheries.reading.workbooks import is_workbook, read_workbook

_JSON = re.compile(r'(\s*(?:(?:```|//)[^\n]*\n\s*)?)(\{\s*["}]|\[\s*[\[{\]])')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)", re.IGNORECASE)


def read_grid(data: bytes) -> Grid:
    """The sheets of a file that hold anything. Raises UnreadableError if there are none."""
    limits.check_size(len(data))
    grid = Grid(read_workbook(data), "a workbook") if is_workbook(data) else _read_text(data)
    grid.sheets = [sheet for sheet in grid.sheets if sheet.rows]
    if not grid.sheets:
        raise UnreadableError("The file is empty.")
    return grid


def _read_text(data: bytes) -> Grid:
    if data.startswith(b"%PDF"):
        raise UnreadableError("The file is a PDF: copy its table into a spreadsheet and send that.")
    text, encoding = decode(data)
    if opening := _JSON.match(text):
        document = "\n" * opening[1].count("\n") + text[opening.end(1) :].rstrip().removesuffix(
            "```"
        )
        return Grid([read_json(document)], "JSON")
    if _MARKUP.match(text):
        raise UnreadableError(
            "The file is a web page or XML, whatever its name says: "
            "open it in a spreadsheet program and save it as xlsx or CSV."
        )
    sheet = read_separated(text)
    return Grid(
        [sheet], f"{encoding} text separated by {SEPARATORS.get(sheet.separator, 'spaces')}"
    )
