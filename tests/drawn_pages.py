"""An analysis's page as text, drawn without a database or a request."""

import html
import re

from django.template.loader import render_to_string

from estimates.report import Shown


def page_text(analysis, inputs, result):
    sites = {site.slug: site for site in inputs.sites}
    report = analysis.page(Shown(result, inputs.stock, sites, goal=None))
    context = {"report": report, "sections": report.sections, "notes": result.notes}
    markup = render_to_string("estimates/report.html", context | {"result": result})
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def assert_sound(analysis, inputs, result):
    """Errors and intervals are in order, and the page holds no stray placeholder."""
    for row in result.rows:
        assert row.se is None or row.se >= 0, row
        assert row.lower is None or row.upper is None or row.lower <= row.upper, row
    assert not re.search(r"\b(nan|inf|None\b(?! of))", page_text(analysis, inputs, result))
