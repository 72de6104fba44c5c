"""The `best` projection of any season on any day, from what was known by then."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from estimates.analyses.projection.basis import Bases, Basis
from estimates.analyses.projection.final_count import final_run, tally_of
from estimates.analyses.projection.model import Model, Source
from estimates.analyses.projection.tagging import Tagging
from estimates.core.errors import CannotEstimateError
from estimates.core.projection.best import Best, combine, if_late
from estimates.core.projection.distribution import RunDistribution
from estimates.core.projection.preseason import Expectation
from estimates.core.projection.signal import Evidence
from estimates.data.apportioning import shares_to_withhold
from estimates.data.calendar import LAST_DAY
from estimates.data.counting import counting_sites
from estimates.data.daily import observations, span
from estimates.data.floor import counted_at, run_floor
from estimates.data.inputs import Inputs
from estimates.data.records import StockShare
from estimates.data.seasons import is_closed, is_over


@dataclass(frozen=True)
class Projection:
    year: int
    day: int
    """The day of the season that it stands at."""
    through: date | None
    """The last date whose records it reads. None: all on record, season figures included."""
    model: Model
    best: Best
    prior: Expectation | None
    evidence: dict[Source, Evidence]
    floor: float
    """Fish of the run that have been counted or caught."""
    held_to_forecast: bool
    over: bool
    counted: bool
    """The season is over, and the run follows from its counts alone."""

    @property
    def run(self) -> RunDistribution:
        return self.best.distribution

    @property
    def last_day_read(self) -> int:
        """Each signal stands at its own newest day up to this one."""
        return self.day if self.through else LAST_DAY

    @property
    def weights(self) -> dict[Source, float]:
        return dict(zip(self.evidence, self.best.weights, strict=True))

    def run_alone(self, source: Source) -> float:
        """The projection from that signal alone."""
        near = self.prior.centre if self.prior else float(np.log(max(self.run.median, 1)))
        return float(np.exp(self.evidence[source].implied_log_run(near)))

    def if_late(self, days: float) -> RunDistribution:
        return if_late(self.prior, list(self.evidence.values()), days, self.floor)


class Projector:
    """Projects seasons up to `last_year`, each from the seasons before it."""

    def __init__(self, inputs: Inputs, last_year: int) -> None:
        self.inputs, self.last_year = inputs, last_year
        self.observations = observations(inputs)
        self.bases = Bases(inputs)
        self.tagging = Tagging(inputs)
        self._by_basis: dict[Basis, Model] = {}
        self._by_year: dict[int, Model] = {}
        self._earlier: dict[int, Projector] = {}  # by the number of shares still unknown

    def model(self, year: int) -> Model:
        if year not in self._by_year:
            self._by_year[year] = self.model_of(self.bases.of(year))
        return self._by_year[year]

    def model_of(self, basis: Basis) -> Model:
        if basis not in self._by_basis:
            self._by_basis[basis] = Model(self.bases, self.tagging, basis, self.last_year)
        return self._by_basis[basis]

    def replay(self, year: int, day: int) -> Projection:
        """As it would have been at the end of that day. No later record is used."""
        through = self.inputs.calendar.date_of(year, day)
        then = self._without(shares_to_withhold(self.inputs, year, through))
        return then._project(then.model(year), year, day, through)

    def _without(self, shares: list[StockShare]) -> "Projector":
        if shares and len(shares) not in self._earlier:
            self._earlier[len(shares)] = Projector(self.inputs.without(shares), self.last_year)
        return self._earlier.get(len(shares), self)

    def project(self, year: int, day: int, basis: Basis | None = None) -> Projection:
        """From all that the inputs hold of that season, standing at that day."""
        return self._project(self.model_of(basis) if basis else self.model(year), year, day, None)

    def _project(self, model: Model, year: int, day: int, through: date | None) -> Projection:
        inputs, last_day = self.inputs, day if through else LAST_DAY
        if model.basis.of_counts:
            floor = tally_of(self.bases, model.basis).fish(inputs, year, through)
        else:
            floor = run_floor(inputs, year, through)
        held = self._is_held_to_forecast(year, day)
        prior, evidence = model.prior(year, through), {}
        for source in () if held else model.sources:
            reading = source.reading(year, last_day)
            if reading and (found := source.calibration.evidence(year, reading, prior)):
                evidence[source] = found
        if not evidence:
            prior = model.forecast(year, through)

        over = self._is_over(year, through)
        final = final_run(self.bases, model.basis, year, through) if over else None
        if final is not None:
            evidence = {
                source: each for source, each in evidence.items() if source.kind == "counts"
            }
            best = Best(final.at_least(floor), 0.0, (1.0,) * len(evidence))
        elif prior is None and not evidence:
            so_far = f"; {floor:,.0f} fish have been counted so far" if floor else ""
            what = model.basis.what
            raise CannotEstimateError(
                f"Projecting {year} needs a forecast or an earlier season's {what}{so_far}."
            )
        else:
            best = combine(prior, list(evidence.values()), floor)
        counted = final is not None
        return Projection(
            year, day, through, model, best, prior, evidence, floor, held, over, counted
        )

    def _is_over(self, year: int, through: date | None) -> bool:
        """A season of long ago with nothing observed can be asked about only as a preseason."""
        inputs = self.inputs
        last_day = inputs.calendar.day_in(year, through) if through else LAST_DAY
        begun = span(self.observations.every, year, last_day) is not None or (
            not through and any(counted_at(inputs, s, year) for s in counting_sites(inputs))
        )
        now = through or inputs.now
        current = now is not None and inputs.calendar.season_near(now) == year
        known = begun or current or (not through and is_closed(inputs, year))
        return known and is_over(inputs, year, through)

    def _is_held_to_forecast(self, year: int, day: int) -> bool:
        stock = self.inputs.stock
        if not stock.first_inseason_week:
            return False
        first = stock.season_week(year, stock.first_inseason_week)
        return stock.calendar.date_of(year, day) < first.start
