"""The columns of numbers."""

import re

from fisheries.kinds.definition import Column
from fisheries.reading import numbers, phrases
from fisheries.reading.findings import name_lines, quoted
from fisheries.reading.frames import Frame
from fisheries.reading.numbers import Mark
from fisheries.reading.questions import Question
from fisheries.reading.units import HOURS, Unit, counts_fish, units_of
from fisheries.reading.vocabulary import fields_of, unit_in

_DURATION = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
# Below this a fraction of a fish is a slip, or a figure in thousands; above it, a model's estimate.
_SMALLEST_ROUNDED = 1000


def number_fields(frame: Frame) -> list[str]:
    fields = fields_of(frame.kind)
    names = [name for name in frame.cells if fields[name].column.type in ("integer", "decimal")]
    ticks = {"marked"} if frame.mapping.one_row_per_fish else set()
    return [name for name in names if name not in {"year", *ticks}]


def decimal_marks(frame: Frame) -> dict[str, Mark]:
    """Each column's decimal mark: by its own cells, else by its neighbours', else by asking."""
    names = [*number_fields(frame), *(["tag"] if "tag" in frame.cells else [])]
    cells = {name: dict.fromkeys(frame.cells[name]) for name in names}
    shown = {name: numbers.shown_marks(cells[name]) for name in names}
    unclear = {name: numbers.ambiguous(cells[name]) for name in names if len(shown[name]) != 1}
    unclear = {name: texts for name, texts in unclear.items() if texts}
    elsewhere = {mark for name in names if name != "tag" for mark in shown[name]}
    shared: Mark = "."
    if unclear:
        shared = elsewhere.pop() if len(elsewhere) == 1 else _settle_mark(frame, unclear, elsewhere)
    return {name: shown[name].pop() if len(shown[name]) == 1 else shared for name in names}


def _settle_mark(frame: Frame, unclear: dict[str, list[str]], shown: set[Mark]) -> Mark:
    sheet, fields = frame.mapping.table.sheet, fields_of(frame.kind)
    whole = [
        text
        for name, texts in unclear.items()
        if name in ("tag", "length_mm") or fields[name].column.type == "integer"
        if not _unit(frame, name).converts
        for text in texts
    ]
    every = [text for texts in unclear.values() for text in texts]
    commas = any("," in text for text in every)
    if not commas and (sheet.typed or frame.mapping.canonical):
        return "."
    if not shown and whole and all("," in text for text in whole):
        return "."  # nobody counts 1,234 fish to three decimals
    if not shown and not whole and not commas and sheet.separator != ";":
        return "."
    example = (whole or every)[0]
    marks: dict[str, Mark] = {"point": ".", "comma": ","}
    choices = {
        name: f"{numbers.read_number(example, mark)[0]:.10g} (a decimal {name})"
        for name, mark in marks.items()
    }
    text = f"Is {quoted(example)} {' or '.join(choices.values())}?"
    return marks[frame.context.interview.ask(Question("decimal", text, choices)) or "point"]


def read_amounts(frame: Frame, marks: dict[str, Mark]) -> None:
    for name in number_fields(frame):
        frame.values[name] = _read_column(frame, name, marks[name])


def _unit(frame: Frame, name: str) -> Unit:
    across = (column.heading for column in frame.mapping.across if column.field == name)
    heading = frame.mapping.fields.get(name) or next(across)
    column = fields_of(frame.kind)[name].column
    own = unit_in(heading.text, column)
    return own if own.converts or name in frame.mapping.fields else unit_in(heading.group, column)


def _read_column(frame: Frame, name: str, mark: Mark) -> list[float | None]:
    column, findings = fields_of(frame.kind)[name].column, frame.context.findings
    unit = _unit(frame, name)
    about = quoted(column.label if name in frame.spread else frame.title(name))
    if unit.converts:
        findings.note(f"{about} is converted from {unit.name}.")
    unobserved: list[str] = []

    def read(cell: str) -> float | None:
        if not cell:
            return column.empty  # type: ignore[no-any-return]
        if cell.isalpha() and counts_fish(column) and _means_zero(frame, cell):
            return 0
        failed_division = name == "cpue" and cell == "#DIV/0!"
        if column.empty is None and (failed_division or phrases.means_not_observed(cell)):
            unobserved.append(cell)
            return None
        value = _read_cell(cell, column, mark, unit)
        if column.type == "decimal" or value.is_integer():
            return value if column.type == "decimal" else int(value)
        if value < _SMALLEST_ROUNDED:
            raise ValueError("is not a whole number")
        findings.note(f"{about} has fractions, which are rounded to whole fish.")
        return round(value)

    values = frame.convert(name, read)
    for cell in unobserved:
        rows = frame.where(name, {cell}) if len(unobserved) < 20 else []
        if rows:
            lines = name_lines([frame.lines[index] for index in rows])
            where = f"{len(rows):,} cells" if name in frame.spread else lines
            findings.note(f"{quoted(cell)} under {about} is read as not observed: {where}.")
    reasons = {cell for cell in unobserved if not phrases.is_placeholder(cell)}
    for index in frame.where(name, reasons):
        cell = frame.cells[name][index]
        if name == "length_mm":
            frame.doubt(index, name, f"{quoted(cell)}: the fish has no length.")
        elif not phrases.could_mean_zero(cell) and not cell.startswith("#"):
            frame.keep_aside(index, cell)
    return values


def _means_zero(frame: Frame, cell: str) -> bool:
    if not phrases.could_mean_zero(cell):
        return False
    choices = {"zero": "Looked and saw none", "unknown": "Not observed"}
    text = f"Does {quoted(cell)} mean that there were no fish, or that nobody looked?"
    return frame.context.interview.ask(Question(f"word:{cell.lower()}", text, choices)) == "zero"


def _read_cell(cell: str, column: Column, mark: Mark, unit: Unit) -> float:
    if column.name == "minutes" and (span := _DURATION.fullmatch(cell)):
        if span[3] is None and unit != HOURS:
            raise ValueError("could be hours or minutes: write it as minutes, or as h:mm:ss")
        return 60 * int(span[1]) + int(span[2]) + int(span[3] or 0) / 60
    value, written = numbers.read_number(cell, mark)
    if written and written not in units_of(column):
        raise ValueError("is not a number")
    return (units_of(column)[written] if written else unit).convert(value)
