"""Each river's part of the Track record page."""

from collections.abc import Iterator
from urllib.parse import urlencode

from estimates import wording
from estimates.analyses.hindcast.details import HindcastDetails
from estimates.report import Partial, Section, Shown, Table


def river_sections(shown: Shown[HindcastDetails]) -> Iterator[Section]:
    """They take a while to replay, so they are offered first."""
    result = shown.result
    if not result.details.has_rivers:
        return
    if not result.settings.get("rivers"):
        query = urlencode({"rivers": "yes", "dates": ",".join(result.settings["dates"])})
        link = Partial("surveys/other_views.html", {"links": [("Replay each river", query)]})
        yield Section("Each river", [link], "The figures above are for the whole run.")
        return
    sites = [str(row.by["site"]) for row in result.rows_by("cases", "site")]
    if not sites:
        yield Section("Each river", [], "No weir has four whole seasons on record.")
        return

    def cell(site: str, **by: str) -> str:
        error, held = (result.row(name, site=site, **by) for name in ("mape", "coverage_80"))
        if not (error and held):
            return wording.UNKNOWN
        return f"{wording.percent(error.estimate)} ({wording.percent(held.estimate)})"

    lines = [
        [wording.day(each.on), *(cell(site, date=each.date) for site in sites)]
        for each in result.details.dates
    ]
    header, total = ["Date", *map(shown.site_name, sites)], ["All", *map(cell, sites)]
    text = "The average error of each weir's total, and in brackets how often its 80% range held."
    yield Section("Each river", [Table(header, lines, total=total)], text)
