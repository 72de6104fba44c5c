"""One weir's total for the season, by the model that projects the run."""

from dataclasses import replace
from datetime import date
from statistics import median

from estimates.analyses.projection.details import PastError
from estimates.analyses.projection.model import COUNTS, Model, Source
from estimates.analyses.projection.track_record import SEASONS_TO_LEARN, Accuracy
from estimates.core.projection import signal
from estimates.core.projection.best import combine
from estimates.core.projection.distribution import RunDistribution
from estimates.core.projection.preseason import Expectation, Forecast, Preseason
from estimates.core.projection.river_prior import RiverPrior
from estimates.core.projection.signal import Calibration, Evidence, Reading, Signal
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import SiteDays, observations
from estimates.data.escapement import weir_totals
from estimates.data.floor import JUDGED_SEASONS, Tally
from estimates.data.stock import Site

# The stock's signals fade until this much of the weir's fish have usually passed. Left in, a strong
# run would hide the failure of one river.
STANDS_ALONE = 0.5


class RiverModel:
    """Its own past totals give the prior, and its own count is the chief signal.

    The stock's forecast and, early on, its signals count as far as they have followed this weir's
    totals. Each season's fishing left those totals, so the projection allows for the usual fishing.
    """

    def __init__(self, stock: Model, site: Site) -> None:
        self.stock, self.site, self.inputs = stock, site, stock.inputs
        last_year, totals = stock.last_year, weir_totals(self.inputs, site)
        self.totals = {year: totals[year] for year in sorted(totals) if year < last_year}
        self.days: SiteDays | None = next(
            (days for days in observations(self.inputs).weirs if days.site == site), None
        )
        self._preseason = Preseason(self.totals, last_year)
        whole = self.days.whole if self.days else {}
        past = {year: daily for year, daily in whole.items() if year < last_year}
        self._own = Calibration(Signal(past, signal.ALL_COUNTED), self._preseason, last_year)
        self._others = {
            source: Calibration(_as_index(source), self._preseason, last_year)
            for source in stock.sources
            if not (source.key == COUNTS and self.is_the_count)
        }

    @property
    def is_the_count(self) -> bool:
        """Whether the stock's own signal of counts is this weir and nothing else."""
        counts = self.stock.basis.counts
        return counts.sites == (self.site,) and not counts.fisheries

    @property
    def is_the_run(self) -> bool:
        """If so the run's projection is this weir's too, so that the two are one figure."""
        return self.is_the_count and self.stock.basis.counts_are_run

    def passage(
        self, year: int, through: date | None = None, *, prior_only: bool = False
    ) -> RunDistribution | None:
        """From the records up to that date, or else all. None with no earlier season's total."""
        if (expected := self._expected(year, through)) is None:
            return None
        prior = RiverPrior(expected.centre, expected.scale)
        day = self.inputs.calendar.day_in(year, through) if through else LAST_DAY
        floor = Tally((self.site,), ()).fish(self.inputs, year, through)
        if prior_only:
            return combine(prior, [], floor).distribution
        series = self.days.series(year, day) if self.days else None
        own = self._own.evidence(year, Reading.of(series), prior) if series else None
        evidence = [own] if own else []
        alone = combine(prior, evidence, floor).distribution
        weight = max(1 - own.usual_share / STANDS_ALONE, 0) if own else 1
        others = self._evidence_of_the_stock(year, day, prior) if weight else []
        if not others:
            return alone
        together = combine(prior, evidence + others, floor).distribution
        return RunDistribution(alone.runs * (together.runs / alone.runs) ** weight).at_least(floor)

    def replays(self, day: int) -> dict[int, tuple[RunDistribution, float]]:
        """Each earlier season as it was projected on that day, with what it came to."""
        daily = self.days.whole if self.days else self.totals
        years = [year for year in self.totals if year in daily][SEASONS_TO_LEARN:]
        date_of = self.inputs.calendar.date_of
        then = {year: self.passage(year, date_of(year, day)) for year in years}
        return {year: (fish, self.totals[year]) for year, fish in then.items() if fish}

    def past_error(self, day: int) -> PastError | None:
        """None with too few seasons to say."""
        if len(cases := list(self.replays(day).values())) < SEASONS_TO_LEARN:
            return None
        past = Accuracy.of(cases)
        when = self.inputs.calendar.date_of(self.stock.last_year, day) if day else None
        return PastError(past.cases, past.mape, past.coverage_80, when)

    def _evidence_of_the_stock(self, year: int, day: int, prior: Expectation) -> list[Evidence]:
        readings = [(each, source.reading(year, day)) for source, each in self._others.items()]
        found = (each.evidence(year, reading, prior) for each, reading in readings if reading)
        return list(filter(None, found))

    def _expected(self, year: int, through: date | None) -> Expectation | None:
        if not (forecast := self._forecast(year, through)):
            return self._preseason.from_history(year)
        past = {y: each for y in self.totals if y < year and (each := self._forecast(y, None))}
        return self._preseason.blended(year, past | {year: forecast})

    def _forecast(self, year: int, through: date | None) -> Forecast | None:
        """The weir's usual share of the stock's issued forecast."""
        if not (issued := self.stock.issued(year, through)):
            return None
        runs = self.stock.runs
        shares = [fish / runs[y] for y, fish in self.totals.items() if y < year and runs.get(y)]
        return Forecast(issued.run * median(shares[-JUDGED_SEASONS:])) if shares else None


def _as_index(source: Source) -> Signal:
    """However closely a signal is tied to the run, it is only an index of one river."""
    whole = source.calibration.signal
    totals = whole.totals if source.kind == "mark-recapture" else None
    return replace(whole, link=signal.INDEX, totals=totals)
