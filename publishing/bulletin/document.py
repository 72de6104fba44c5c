"""A composed bulletin, and its two settings."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

import typst
from django.template.loader import render_to_string

from estimates.charts import Chart
from estimates.report import Block, Paragraph, Report, Section, Table, Verdict

# In the drawing's own units, which the page shrinks to make its lettering small.
CHART_WIDTH = {True: 390, False: 800}
PRINTED_HEIGHT = 0.7


@dataclass(frozen=True)
class Document:
    stock: str
    title: str
    dateline: str
    simulated: bool
    draft: bool
    report: Report
    caveats: Sequence[str]
    imprint: str
    credit: str

    def html(self) -> str:
        return render_to_string("publishing/bulletin.html", {"document": self})

    def pdf(self) -> bytes:
        """All text reaches typst as data, so none of it can be taken for markup."""
        report = self.report
        content = {name: value for name, value in vars(self).items() if name != "report"} | {
            "headline": report.headline,
            "lede": report.lede,
            "figures": [asdict(figure) for figure in report.figures],
            "notices": [asdict(verdict) for verdict in report.warnings],
            "rows": [[_section(s, len(row) > 1) for s in row] for row in _rows(report.sections)],
        }
        return typst.compile(
            files(__package__).joinpath("bulletin.typ").read_bytes(),
            sys_inputs={"content": json.dumps(content)},
            font_paths=_fonts(),
        )


@cache
def _fonts() -> typst.Fonts:
    folder = files("font_source_sans_pro").joinpath("files")
    return typst.Fonts(include_system_fonts=False, font_paths=[str(folder)])


def _rows(sections: Sequence[Section]) -> Iterator[list[Section]]:
    """Two halves that follow each other stand side by side."""
    left = list(sections)
    while left:
        across = 2 if len(left) > 1 and left[0].half and left[1].half else 1
        yield left[:across]
        del left[:across]


def _section(section: Section, half: bool) -> dict[str, Any]:
    blocks = [_block(block, half) for block in section.blocks]
    return {"title": section.title, "text": section.text, "blocks": blocks}


def _block(block: Block, half: bool) -> dict[str, Any]:
    if isinstance(block, Chart):
        lower = replace(block, height=round(PRINTED_HEIGHT * block.height))
        drawn = {"svg": lower.printed(CHART_WIDTH[half]), "title": block.title}
        return {"kind": "chart", "caption": block.caption} | drawn
    if isinstance(block, Table | Paragraph | Verdict):
        return {"kind": type(block).__name__.lower()} | asdict(block)
    raise TypeError(f"A bulletin cannot print a {type(block).__name__}.")
