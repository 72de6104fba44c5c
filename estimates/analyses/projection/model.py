"""A stock's signals and forecasts, calibrated against its past runs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial

from estimates.analyses.projection.basis import Bases, Basis
from estimates.analyses.projection.counts import Counts
from estimates.analyses.projection.details import SignalKind
from estimates.analyses.projection.sibling_forecasts import sibling_forecasts
from estimates.analyses.projection.tagging import Tagging
from estimates.core.arrays import Floats
from estimates.core.projection import signal
from estimates.core.projection.days import Series
from estimates.core.projection.preseason import Expectation, Forecast, Preseason
from estimates.core.projection.signal import Calibration, Reading, Signal
from estimates.data.daily import SiteDays
from estimates.data.harvest import fisheries_outside, harvest
from estimates.data.records import Run
from estimates.data.stock import Site
from estimates.notes import Discloses

COUNTS = "counts"
# However much has been caught, this share of a forecast is still expected to reach the river.
LEAST_LEFT = 0.05


@dataclass(frozen=True, eq=False)
class Source:
    """One signal. `series` and `reading` give a season as it was known on a day of it."""

    key: str
    kind: SignalKind
    name: str
    phrase: str
    """Its name as it reads inside a sentence."""
    discloses: Discloses
    """What its amount so far tells of the catch."""
    unit: str
    calibration: Calibration
    series: Callable[[int, int], Series | None]
    reading: Callable[[int, int], Reading | None]
    apportioned: Mapping[int, Floats] | None = None
    """At a mixed site, the past seasons as `series` gives them: the stock's part of the fish.
    `calibration` and `reading` take its shares only as far as they have earned it."""

    def before(self, year: int) -> dict[int, Floats]:
        """The whole seasons before that one."""
        seasons = self.calibration.signal.seasons
        shown = self.apportioned or seasons
        return {y: shown[y] for y in seasons if y < year and y in shown}


class Model:
    """Serves every year up to `last_year`, each from the years before it alone."""

    def __init__(self, bases: Bases, tagging: Tagging, basis: Basis, last_year: int) -> None:
        self.bases, self.tagging, self.basis, self.last_year = bases, tagging, basis, last_year
        self.inputs = bases.inputs
        self.runs = {y: run for y, run in sorted(bases.runs(basis).items()) if y < last_year}
        self.preseason = Preseason(self.runs, last_year)
        self._by_siblings: dict[int, dict[int, Forecast]] = {}
        self._priors: dict[tuple[int, Forecast | None], Expectation | None] = {}

    @cached_property
    def sources(self) -> list[Source]:
        indices = zip(self.bases.observations.indices, self.basis.indices_since, strict=True)
        sources = [self._index(days, since) for days, since in indices]
        counts = self.basis.counts
        for days in self.bases.observations.passages:
            stands_for_run = days in counts.weirs and (self.basis.of_counts or not days.site.mixed)
            sources.append(self._counts() if stands_for_run else self._passage(days))
        if counts.weirs and not counts.on_their_way:
            sources.append(self._counts())
        return [*sources, self._tagged()] if self.tagging.years else sources

    def forecast(self, year: int, through: date | None) -> Expectation | None:
        """The agency's forecast as issued, or else one from past runs and their ages."""
        issued = self.issued(year, through)
        if issued is None:
            return self.prior(year, through)
        return self.preseason.as_issued(year, self._past_forecasts | {year: issued})

    def prior(self, year: int, through: date | None) -> Expectation | None:
        """Where `best` starts from, before any signal."""
        issued = self.issued(year, through)
        if (year, issued) not in self._priors:
            forecasts = self._past_forecasts | {year: issued} if issued else self._siblings(year)
            self._priors[year, issued] = self.preseason.blended(year, forecasts)
        return self._priors[year, issued]

    def forecast_name(self, year: int) -> str:
        if year in self._with_forecast:
            return "Preseason forecast"
        return "Past runs and sibling returns" if self._siblings(year) else "Past runs"

    def prior_name(self, year: int) -> str:
        blended = year in self._with_forecast and self.preseason.from_history(year)
        return "Forecast and past runs" if blended else self.forecast_name(year)

    def issued(self, year: int, through: date | None) -> Forecast | None:
        """Less the catch so far that is no part of what is projected."""
        run = self._with_forecast.get(year)
        return _less(run, self.caught_outside(year, through)) if run else None

    @cached_property
    def fisheries_outside(self) -> list[Site]:
        return fisheries_outside(self.inputs)

    def caught_outside(self, year: int, through: date | None) -> float:
        outside = self.fisheries_outside
        return harvest(self.inputs, outside, year, through).reported if outside else 0

    @cached_property
    def _with_forecast(self) -> dict[int, Run]:
        runs = self.inputs.records(Run) if self.basis.forecast_applies else []
        return {run.year: run for run in runs if run.forecast}

    @cached_property
    def _past_forecasts(self) -> dict[int, Forecast]:
        """Each less its season's whole catch outside what is projected."""
        forecasts = {}
        for year, run in self._with_forecast.items():
            if year in self.runs:
                outside = self.caught_outside(year, None)
                if run.total_run and self.bases.column != "total_run":
                    outside = max(run.total_run - self.runs[year], 0)
                forecasts[year] = _less(run, outside)
        return forecasts

    def _siblings(self, year: int) -> dict[int, Forecast]:
        if year not in self._by_siblings:
            self._by_siblings[year] = sibling_forecasts(self.inputs, year, self.runs)
        return self._by_siblings[year]

    def _index(self, days: SiteDays, since: int) -> Source:
        site, read = days.site, self._as_read(days)
        whole = {y: daily for y, daily in read.whole.items() if y >= since}
        return Source(
            key=site.slug,
            kind="index",
            name=site.name,
            phrase=f"the {site.name} index",
            discloses=Discloses.FISHERY_CATCH if "fishery" in site.roles else Discloses.NOTHING,
            unit=days.unit,
            calibration=self._calibrated(Signal(whole, signal.INDEX, site.catchability_changes)),
            series=days.series,
            reading=partial(_reading, read.series),
            apportioned=days.whole,
        )

    def _passage(self, days: SiteDays) -> Source:
        counts, read = Counts.passing(days), self._as_read(days)
        passing = Signal(read.whole, signal.INDEX, counts.changes, counts_fish=True)
        if days in self.basis.counts.weirs:
            passing = replace(passing, totals=self._totals_beside_runs(read.whole))
        return Source(
            key=days.site.slug,
            kind="passage",
            name=counts.name,
            phrase=counts.phrase,
            discloses=Discloses.NOTHING,
            unit=counts.unit,
            calibration=self._calibrated(passing),
            series=days.series,
            reading=partial(_reading, read.series),
            apportioned=days.whole,
        )

    def _as_read(self, days: SiteDays) -> SiteDays:
        return days.raised_to(dict(self.basis.share_powers).get(days.site, 1))

    def _totals_beside_runs(self, whole: Mapping[int, Floats]) -> dict[int, float]:
        """A run that was inferred from some counts says nothing of how well they follow it."""
        return {y: float(whole[y].sum()) for y in whole if y in self.bases.final_runs}

    def _counts(self) -> Source:
        basis, counts = self.basis, self.basis.counts
        whole = self.bases.whole(counts)
        if basis.counts_are_run:
            counted = Signal(whole, signal.ALL_COUNTED)
        else:
            link = signal.NEARLY_ALL_COUNTED if basis.counts_nearly_run else signal.INDEX
            counted = Signal(whole, link, counts.changes, self._totals_beside_runs(whole))
        return Source(
            key=counts.sites[0].slug if counts.on_their_way else COUNTS,
            kind="counts",
            name=counts.name,
            phrase=counts.phrase,
            discloses=Discloses.TOTAL_CATCH if counts.fisheries else Discloses.NOTHING,
            unit=counts.unit,
            calibration=self._calibrated(replace(counted, counts_fish=True)),
            series=counts.series,
            reading=partial(_reading, counts.series),
        )

    def _tagged(self) -> Source:
        """Fish past the tagging site are the run itself, unless that is reckoned further up."""
        further_up = self.basis.of_counts or self.bases.column == "escapement"
        tagged = Signal(
            self.tagging.timing.whole,
            signal.INDEX if further_up else signal.TAGGED,
            totals=self.tagging.totals(before=self.last_year),
        )
        return Source(
            key="mark-recapture",
            kind="mark-recapture",
            name="Mark-recapture",
            phrase="the mark-recapture estimate",
            discloses=Discloses.NOTHING,
            unit="fish",
            calibration=self._calibrated(tagged),
            series=lambda year, day: None,
            reading=self.tagging.reading,
        )

    def _calibrated(self, whole: Signal) -> Calibration:
        seasons = {year: daily for year, daily in whole.seasons.items() if year < self.last_year}
        return Calibration(replace(whole, seasons=seasons), self.preseason, self.last_year)


def _reading(series: Callable[[int, int], Series | None], year: int, day: int) -> Reading | None:
    so_far = series(year, day)
    return Reading.of(so_far) if so_far else None


def _less(run: Run, catch: float) -> Forecast:
    total = float(run.forecast or 0)
    return Forecast(max(total - catch, LEAST_LEFT * total), run.forecast_se)
