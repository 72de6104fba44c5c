"""What would be published: stored Results, and a manager's choices about them."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from estimates.analyses.projection.details import RiverDetails, RiverSummary
from estimates.analysis import all_analyses
from estimates.data.stock import Goal
from estimates.data.weeks import Week
from estimates.notes import SIMULATED, TEXT, NoteType
from estimates.options import Settings
from estimates.pages.reports import report_of
from estimates.plain import plain
from estimates.report import Report, Shown
from estimates.results import QUANTILE_LEVELS, Result, Row
from fisheries.models import Site, Stock
from publishing import figures
from publishing.disclosure import Disclosure
from publishing.figures import ADVICE, PROJECTION
from publishing.models import Catches, Publication


@dataclass(frozen=True)
class Choices:
    row: Row | None = None
    """The row that the figure is of; None for the likeliest."""
    figure: float | None = None
    """None for the model's."""
    reason: str = ""
    comment: str = ""
    correction: str = ""
    catches: Catches = Catches.TOTAL
    risk: float | None = None
    """For the advice; None for its usual one."""

    def advice_settings(self) -> Settings:
        given = {"issued": self.figure and round(self.figure), "risk": self.risk}
        settings: Settings = all_analyses()[ADVICE].settings(
            **{name: value for name, value in given.items() if value}
        )
        return settings

    def wants_advice(self, analysis: str) -> bool:
        return analysis == PROJECTION and self.catches >= Catches.TOTAL


@dataclass(frozen=True)
class Proposal:
    stock: Stock
    result: Result
    asked_as_of: date | None
    """The date that the records were cut at. Without one, a Result finds its own."""
    choices: Choices = Choices()
    advice: Result | None = None
    """Beside a projection, computed from the figure as issued."""

    @property
    def results(self) -> list[Result]:
        return [self.result, *filter(None, [self.advice])]

    @property
    def is_bulletin(self) -> bool:
        return self.result.analysis == PROJECTION

    @cached_property
    def sites(self) -> list[Site]:
        return self.stock.site_list()

    @cached_property
    def goal(self) -> Goal | None:
        return self.stock.goal(self.year or self.stock.this_season())

    @property
    def river_goals(self) -> list[RiverDetails]:
        """A bulletin's rivers that have goals, as the model has them."""
        return [r for r in self.result.details.rivers if r.goal] if self.is_bulletin else []

    @cached_property
    def rivers(self) -> list[RiverDetails]:
        """The same as the advice has them, less any whose figures may not be released."""
        if not (self.advice and (fishery := self.advice.details.fishery)):
            return []
        released = {row.by.get("site") for row in self.disclosure.rows(self.advice)}
        return [river for river in fishery.rivers if river.site in released]

    @cached_property
    def disclosure(self) -> Disclosure:
        return Disclosure(self.sites, self.choices.catches)

    @cached_property
    def candidates(self) -> list[Row]:
        rows = self.disclosure.rows(self.result)
        return figures.candidates(self.result, rows, self.stock.managed_size_class)

    @property
    def model(self) -> Row:
        return self.choices.row or self.candidates[0]

    @cached_property
    def issued(self) -> Row:
        return figures.issued_row(self.result, self.model, self.choices.figure)

    @property
    def overridden(self) -> bool:
        return self.choices.figure is not None

    @property
    def year(self) -> int | None:
        """A Result that spans the years is of the year that its figure is of."""
        return self.result.year or int(self.model.by.get("year", 0)) or None

    @property
    def week(self) -> Week | None:
        """Whatever its date, a projection made before any daily data is of the preseason."""
        if self.result.as_of is None or (self.is_bulletin and not self.result.details.weeks):
            return None
        day, calendar = self.result.as_of, self.stock.calendar
        if year := self.result.year:  # a date outside the window is of its first or last week
            day = min(max(day, calendar.first_date(year)), calendar.last_date(year))
        return self.stock.week_of(day)

    @property
    def title(self) -> str:
        if self.is_bulletin:
            name = f"Week {self.week.label} bulletin" if self.week else "Preseason bulletin"
        else:
            name = all_analyses()[self.result.analysis].label
            name += f", week {self.week.label}" if self.week else ""
        return f"{name}, {self.year}" if self.year else name

    @cached_property
    def of_the_season(self) -> Sequence[Publication]:
        """The standing publications of this analysis and year, earliest week first."""
        same = self.stock.publications.filter(analysis=self.result.analysis, replaced_by=None)
        return sorted((p for p in same if p.year == self.year), key=lambda p: p.stands_at)

    @property
    def replaces(self) -> Publication | None:
        number = self.week.number if self.week else None
        return next((each for each in self.of_the_season if each.week == number), None)

    @property
    def earlier(self) -> list[Publication]:
        start = self.week.start if self.week else date.min
        return [p for p in self.of_the_season if p.stands_at < start and p != self.replaces]

    def report_of(self, result: Result) -> Report:
        """The analysis's own page, to borrow words from. Its sections may show records."""
        sites = {site.slug: site for site in self.sites}
        shown = Shown(result, self.stock, sites, self.goal, replayed=True)
        return report_of(all_analyses()[result.analysis], shown)

    def caveats(self, without: Sequence[NoteType] = ()) -> list[str]:
        """The Results' notes as they may be told, less those of the types in `without`."""
        left_out = {each.code for each in (SIMULATED, *without)}  # the bulletin's head says so
        told = (
            self.disclosure.sentence(result, note)
            for result in self.results
            for note in result.typed_notes
            if note.code not in left_out
        )
        return list(dict.fromkeys(filter(None, told)))

    def released(self, result: Result) -> Result:
        """As a viewer gets it. The main one starts with the figure as issued."""
        rows = self.disclosure.rows(result)
        notes = [told for n in result.typed_notes if (told := self.disclosure.sentence(result, n))]
        if result is self.result:
            rows.insert(0, self.issued)
            if self.overridden:
                own = "The row \"issued\" is a manager's figure; the other rows are the model's."
                notes.insert(0, f"{own} The reason: {self.choices.reason}")
        return replace(
            result,
            rows=rows,
            typed_notes=[TEXT(text=n) for n in notes],
            details={},
            summary={},
            stale=False,
        )

    def summary(self) -> dict[str, Any]:
        """A projection's summary as issued. It holds no more of the catch than the bulletin."""
        if not self.is_bulletin:
            return {}
        own = self.result.summary
        before = self.stock.week_of(self.week.start - timedelta(1)).start if self.week else date.max
        last = [each.estimate for each in self.earlier if each.stands_at >= before]
        return {name: own[name] for name in ("as_of", "what", "over", "preseason")} | {
            "week": self.week.label if self.week else None,
            "quantiles": self.issued.quantiles,
            "week_ago": last[0] if last else None,
            "harvested": own["harvested"] if self.choices.catches else None,
            "spawners": self._spawners(),
            "rivers": plain(RiverSummary.of_each(self.rivers)),
        }

    def _spawners(self) -> dict[str, float | None] | None:
        """Their quantiles, where the bulletin sets them against the goal."""
        row = self.advice.row("spawners") if self.advice and self.advice.details.trusted else None
        if row is None or row.estimate is None:
            return None
        return dict(row.quantiles or dict.fromkeys(map(str, QUANTILE_LEVELS), row.estimate))

    def fingerprints(self) -> dict[str, str]:
        """Of all that a preview shows, but for the manager's own words, which are set as typed."""
        choices, advice = self.choices, self.advice
        parts = {
            "records": [self.result.inputs_hash, self.result.settings],
            "method": [self.result.version, self.result.method_version],
            "publications": [each.pk for each in (*self.earlier, self.replaces) if each],
            "choices": [self.model.quantity, self.model.by, choices.figure, choices.catches],
            "advice": advice and [advice.inputs_hash, advice.settings, advice.method_version],
        }
        return {
            name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:16]
            for name, part in parts.items()
        }
