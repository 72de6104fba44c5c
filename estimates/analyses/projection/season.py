"""One season as it stands: its projection, its catch and its spawners."""

from functools import cached_property

from estimates.analyses.projection.details import PastError
from estimates.analyses.projection.projector import Projector
from estimates.analyses.projection.spawners import Spawners, spawners_of
from estimates.analyses.projection.track_record import accuracy_on
from estimates.core.projection.distribution import RunDistribution
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import span
from estimates.data.escapement import spawner_weirs
from estimates.data.harvest import fisheries, harvest, is_above_weir, is_part_of
from estimates.data.inputs import Inputs
from estimates.data.seasons import run_on_record
from estimates.data.stock import Site


class Season:
    """Of `inputs.year`, as of `inputs.as_of` or else the newest day of its indices and counts.

    A later harvest adds catch and does not move that day.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.year = inputs, inputs.season
        self.projector = Projector(inputs, self.year)
        seen, calendar = self.projector.observations, inputs.calendar
        self.span = span(seen.every, self.year, LAST_DAY)
        """The first and the newest day of any site."""
        signals = span(seen.signals, self.year, LAST_DAY)
        self.signal_day = signals[1] if signals else None
        newest = (signals or self.span or (0, 0))[1]
        self.newest = calendar.date_of(self.year, newest) if self.span else None
        self.as_of = inputs.as_of or self.newest
        self.day = newest
        if inputs.as_of and inputs.now:
            self.day = max(calendar.day_in(self.year, inputs.now), 0)
        self.projection = self.projector.project(self.year, self.day)

    @property
    def what(self) -> str:
        return self.projection.model.basis.what

    @property
    def of_counts(self) -> bool:
        """Whether the counts' own total is projected, for want of past runs."""
        return self.projection.model.basis.of_counts

    @property
    def final(self) -> int | None:
        """The figure on record for what the stock projects. It is no input to the projection."""
        return run_on_record(self.inputs, self.year).figure(self.inputs.stock.projects)

    @cached_property
    def fisheries_within(self) -> list[Site] | None:
        """Those that take projected fish. None if the projected fish are only part of the stock."""
        inputs, counts = self.inputs, self.projection.model.basis.counts
        if not self.of_counts:
            return [s for s in fisheries(inputs) if is_part_of(inputs, s, inputs.stock.projects)]
        if {days.site for days in counts.weirs} != set(spawner_weirs(inputs)):
            return None
        counted = {days.site for days in counts.fisheries}
        return [s for s in fisheries(inputs) if s in counted or is_above_weir(inputs, s)]

    @cached_property
    def harvested(self) -> float | None:
        """The catch so far that stands between the projected fish and the spawners."""
        sites = self.fisheries_within
        return None if sites is None else harvest(self.inputs, sites, self.year).reported

    @property
    def of_spawners(self) -> bool:
        """Whether the projected fish are those left by the usual fishing."""
        counts = self.projection.model.basis.counts
        return (
            not counts.fisheries if self.of_counts else self.inputs.stock.projects == "escapement"
        )

    @property
    def catch_unknown(self) -> bool:
        """The season has begun, its run includes the catch, and no fishery has reported."""
        catch = harvest(self.inputs, self.inputs.sites, self.year)
        reported = len(catch.records) > len(catch.unknown)
        return bool(self.span or self.projection.over) and not (reported or self.of_spawners)

    def spawners(self, run: RunDistribution | None = None) -> Spawners | None:
        """With no more fishing, from the projection or a run in its place. None if not known."""
        if self.final is not None and not self.of_counts:
            run = RunDistribution.exactly(self.final)
        unknown = self.harvested is None or (self.projection.over and self.catch_unknown)
        left = None if unknown else (run or self.projection.run).plus(-(self.harvested or 0))
        return spawners_of(self.projector, self.projection, left)

    @property
    def trusted(self) -> bool:
        """Whether its ranges have held often enough to fish on. An ended season needs none."""
        return self.projection.over or not (self.past_error and self.past_error.ranges_failed)

    @cached_property
    def past_error(self) -> PastError | None:
        """On the day that the signals have reached, whatever later date was asked for."""
        if self.projection.counted:
            return None
        day = -1 if self.signal_day is None else self.signal_day
        if read_to := [each.reading.last for each in self.projection.evidence.values()]:
            day = min(max(read_to), self.signal_day or self.day)
        past = accuracy_on(self.projector, day)
        when = self.inputs.calendar.date_of(self.year, day) if day > 0 else None
        return PastError(past.cases, past.mape, past.coverage_80, when) if past else None
