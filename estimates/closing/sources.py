"""The stored Results that a season can be closed from. Nothing is computed here."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from estimates import stored_results
from estimates.analysis import Analysis, all_analyses
from estimates.options import Settings, SettingsError, parse
from estimates.results import Result
from fisheries.models import Stock

SOURCES = ("weir", "mark-recapture", "cwt", "surveys", "composition")  # the most direct first
MOST_VARIANTS = 4  # of one analysis, with settings that someone chose on its page


@dataclass(frozen=True)
class Source:
    analysis: Analysis[Any]
    result: Result
    settings: dict[str, str]
    url: str

    @property
    def chosen_settings(self) -> str:
        return "; ".join(f"{name}={value}" for name, value in self.settings.items())

    @property
    def provenance(self) -> str:
        """Enough to find or repeat the computation."""
        stamp = f"inputs {self.result.inputs_hash[:8]}, Runcast {self.result.version}"
        return f"{self.analysis.name} ({'; '.join(filter(None, [self.chosen_settings, stamp]))})"


@dataclass(frozen=True)
class Unusable:
    label: str
    reason: str
    url: str


@dataclass
class SeasonResults:
    sources: list[Source] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    """The labels of analyses that are queued, or out of date and queued again."""
    unusable: list[Unusable] = field(default_factory=list)


def season_results(stock: Stock, year: int) -> SeasonResults:
    found, sites = SeasonResults(), stock.site_list()
    for analysis in (all_analyses()[name] for name in SOURCES):
        if year in analysis.seasons(stock) and analysis.applies_to(stock, sites):
            for settings in _variants(stock, analysis, year):
                _collect(found, stock, analysis, year, settings)
    found.waiting = list(dict.fromkeys(found.waiting))
    return found


def _variants(stock: Stock, analysis: Analysis[Any], year: int) -> list[Settings]:
    """The usual settings, and the latest that anyone tried for that season."""
    texts: list[dict[str, str]] = [{}]
    if analysis.name == "composition" and stock.years("harvests"):
        texts.append({"of": "run"})
    tried = stock.estimates.filter(analysis=analysis.name, as_of=None).exclude(settings={})
    for each in (tried.filter(year=year), tried.filter(year=None)):
        texts += each.order_by("-id").values_list("settings", flat=True)[:MOST_VARIANTS]
    variants = []
    for text in texts:
        with suppress(SettingsError):  # stored by a version with other settings
            variants.append(parse(analysis.settings, text))
    return list(dict.fromkeys(variants))


def _collect(
    found: SeasonResults, stock: Stock, analysis: Analysis[Any], year: int, settings: Settings
) -> None:
    asked = year if analysis.is_seasonal(settings) else None
    text = settings.as_text()
    query = urlencode(({"year": asked} if asked else {}) | text)
    url = reverse("analysis", args=[stock.slug, analysis.name]) + (f"?{query}" if query else "")
    try:
        estimate = stored_results.fetch(stock, analysis, asked, None, settings)
    except stored_results.BusyError:
        found.waiting.append(analysis.label)
        return
    if estimate.waiting:
        found.waiting.append(analysis.label)
    elif estimate.result and not estimate.stale:
        found.sources.append(Source(analysis, estimate.result, text, url))
    elif not text:
        reason = "Its last computation failed." if estimate.failure else estimate.refusal
        found.unusable.append(Unusable(analysis.label, reason, url))
