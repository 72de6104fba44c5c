"""What an analysis's page says of a stored Result. A worker may draw it ahead of its readers."""

from dataclasses import dataclass, replace
from typing import Any

from django.template.loader import render_to_string

from estimates.analysis import Analysis
from estimates.html_cache import get_or_draw
from estimates.models import Estimate
from estimates.pages import hooks
from estimates.pages.reports import report_of
from estimates.report import Drawn, Report, Section, Shown
from estimates.results import Result
from fisheries.models import Stock


@dataclass(frozen=True)
class Contents:
    result: Result
    report: Report
    """With the sections that other apps add."""
    notes: list[str]


def contents_of(
    stock: Stock, analysis: Analysis[Any], estimate: Estimate, *, is_manager: bool = False
) -> Contents | None:
    """None while the estimate has no Result."""
    if not (result := estimate.result):
        return None
    shown = Shown(
        result,
        stock,
        sites={site.slug: site for site in stock.site_list()},
        goal=stock.goal(result.year or stock.this_season()),
        is_manager=is_manager,
        replayed=estimate.as_of is not None,
    )
    report = report_of(analysis, shown)
    added = [section for hook in hooks.extra_sections for section in hook(shown)]
    warned = [warning.note for warning in report.warnings]
    notes = [str(note) for note in result.typed_notes if note not in warned]
    return Contents(result, replace(report, sections=[*report.sections, *added]), notes)


def drawn_contents(stock: Stock, analysis: Analysis[Any], estimate: Estimate) -> Contents | None:
    """The same with its sections as HTML, and without the `details` that they were drawn from.

    The estimate is one from `stored_results.fetch`.
    """

    def draw() -> Contents | None:
        if not (whole := contents_of(Stock.objects.get(pk=stock.pk), analysis, estimate)):
            return None
        sections = [_drawn(section) for section in whole.report.sections]
        result = replace(whole.result, details={})
        return Contents(result, replace(whole.report, sections=sections), whole.notes)

    if not (estimate.answer and estimate.by_current_method):
        return None
    added = [hook([stock.pk]) for hook in hooks.cache_bases]
    basis = (estimate.stock_revision, estimate.answer_key, stock.today(), added)
    return get_or_draw(f"contents {estimate.pk}", basis, draw)


def _drawn(section: Section) -> Section:
    parts = (render_to_string(block.template, {"block": block}) for block in section.blocks)
    return replace(section, blocks=[Drawn("".join(parts))])
