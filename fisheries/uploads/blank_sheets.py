"""An empty workbook for each kind, formatted so that a spreadsheet does not spoil what is typed."""

import io

import xlsxwriter

from estimates.data.tables import YEARLY_KINDS
from fisheries.kinds.definition import Column, Kind
from fisheries.models import Scope
from fisheries.reading.fish_names import FishNames
from fisheries.site_names import SiteNames

ROWS = 5000
LONGEST_LIST = 255  # characters in a drop-down list, by the file format
# As text, 043803 keeps its zero and age 1.0 its decimal.
NUMBER_FORMATS = {"text": "@", "site": "@", "date": "yyyy-mm-dd", "time": "hh:mm"}
HEADERS = {"flow": "Flow (m³/s)"}
HINTS = {
    "year": "Only for a figure that covers the whole season; otherwise give the date.",
    "comments": "Anything worth knowing about this row.",
}


def blank_sheet(scope: Scope, kind: Kind) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(kind.label[:31])
        heading = workbook.add_format({"bold": True, "bottom": 1})
        for index, column in enumerate(_columns(kind)):
            style = workbook.add_format({"num_format": NUMBER_FORMATS.get(column.type, "General")})
            width = 40 if column.name == "comments" else max(12, len(column.label) + 3)
            sheet.set_column(index, index, width, style)
            sheet.write_string(0, index, HEADERS.get(column.name, column.label), heading)
            sheet.data_validation(1, index, ROWS, index, _guidance(scope, kind, column))
        sheet.freeze_panes(1, 0)
    return output.getvalue()


def _columns(kind: Kind) -> list[Column]:
    """The year comes last where most rows are dated, and stands alone where none are."""
    columns = [column for name, column in kind.columns.items() if name != "excluded"]
    if kind.name in YEARLY_KINDS:
        return [column for column in columns if column.name != "date"]
    return sorted(columns, key=lambda column: column.name in ("year", "comments"))


def _guidance(scope: Scope, kind: Kind, column: Column) -> dict[str, object]:
    """A hint and a list to pick from. Nothing is refused here: "weir out" is a fine count."""
    hint = column.help or (HINTS.get(column.name, "") if "site" in kind.columns else "")
    guidance: dict[str, object] = {"validate": "any", "input_message": hint or column.label}
    choices = [choice for choice in _choices(scope, kind, column) if not {",", '"'} & {*choice}]
    if choices and len(",".join(choices)) <= LONGEST_LIST:
        guidance |= {"validate": "list", "source": choices, "show_error": False}
    return guidance


def _choices(scope: Scope, kind: Kind, column: Column) -> list[str]:
    if column.type == "site":
        sites = SiteNames(scope.site_list())
        usual = sites.usual_for(kind) if column.name == "site" else []
        return [site.slug for site in usual or sites.sites]
    if column.name == "species":
        return list(FishNames(scope.area.stock_list()).choices())
    if column.name == "size_class":
        return scope.size_class_names()
    return ["yes", "no"] if column.type == "yes/no" else list(column.choices)
