"""The surveys page, for whichever method the Result came from."""

from dataclasses import replace
from urllib.parse import urlencode

from estimates.analyses.surveys.curve_page import curve_report
from estimates.analyses.surveys.index_page import index_report
from estimates.report import Partial, Report, Section, Shown


def page(shown: Shown) -> Report:
    details = shown.result.details
    by_index = details["method"] == "index"
    report = index_report(shown) if by_index else curve_report(shown)
    links = []
    if by_index and details["has_dates"]:
        links.append(("Area under the curve", {"method": "area-under-curve"}))
    if not by_index:
        links.append(("Index of peak counts", {"method": "index"}))
    if len(details["surveyed"]) > 1:
        links += [
            (f"{shown.site_name(slug)} alone", {"method": details["method"], "sites": slug})
            for slug in details["surveyed"]
            if by_index and [slug] != details["sites"]
        ]
    if not links:
        return report
    context = {"links": [(label, urlencode(query)) for label, query in links]}
    others = Section("Other views", [Partial("surveys/other_views.html", context)])
    return replace(report, sections=[*report.sections, others])
