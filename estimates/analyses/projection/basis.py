"""What a season's projection is of, and which counts stand for it, judged from earlier seasons."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import numpy as np

from estimates.analyses.projection.counts import Counts
from estimates.core.arrays import Floats
from estimates.core.projection.days import fresh_starts
from estimates.core.projection.share_power import POWERS, share_power
from estimates.data.apportioning import known_shares
from estimates.data.counting import lacks_shares
from estimates.data.daily import REGULAR_SEASONS, SiteDays, observations
from estimates.data.escapement import weir_totals
from estimates.data.floor import JUDGED_SEASONS, whole_tally
from estimates.data.harvest import fisheries, fisheries_above, harvest, is_above_weir
from estimates.data.inputs import Inputs
from estimates.data.records import Harvest, Run
from estimates.data.seasons import run_on_record
from estimates.data.stock import RUN_NAMES, Site

# The counts' share of the run when they are all of it, and when they are nearly all.
ALL = (0.995, 1.005)
NEARLY_ALL = (0.9, 1.1)


@dataclass(frozen=True)
class Basis:
    """Seasons with equal bases share one fitted model."""

    what: str
    counts: Counts
    of_counts: bool = False
    """With no past runs on record, the counts' own total is what is projected."""
    counts_are_run: bool = False
    """The counts' total has usually been the run."""
    counts_nearly_run: bool = False
    counts_exceed_run: bool = False
    """Some fish pass two weirs, or are of another stock."""
    counts_share: float | None = None
    """Of the run. By it, an earlier season with counts and no final run still teaches."""
    forecast_applies: bool = True
    indices_since: tuple[int, ...] = ()
    """For each index, the first season to learn from; any before it were fragments."""
    share_powers: tuple[tuple[Site, float], ...] = ()
    """For each mixed index or passage site, how far its shares have earned a say, from 0 to 1."""

    @classmethod
    def counted(cls, counts: Counts, forecast_applies: bool) -> "Basis":
        what = "catch plus escapement" if counts.fisheries else "weir total"
        if counts.on_their_way:
            what = f"passage at {counts.name}"
        return cls(what, counts, True, True, True, False, 1, forecast_applies)


class Bases:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.observations = inputs, observations(inputs)
        self.column = inputs.stock.projects
        self.final_runs = {
            run.year: float(figure)
            for run in inputs.records(Run)
            if (figure := run.figure(self.column)) is not None
        }
        added = whole_tally(inputs).fisheries
        self.fisheries = [days for days in self.observations.fisheries if days.site in added]
        self._whole: dict[Counts, dict[int, Floats]] = {}
        self._totals: dict[Counts, dict[int, float]] = {}

    def of(self, year: int) -> Basis:
        return self.with_indices(self._by_counts(year), year)

    def with_indices(self, basis: Basis, year: int) -> Basis:
        since = (max((y for y in starts if y < year), default=0) for starts in self._fresh_starts)
        mixed = [d for d in self.observations.indices + self.observations.passages if d.site.mixed]
        powers = ((days.site, self._share_power(days, basis, year)) for days in mixed)
        return replace(basis, indices_since=tuple(since), share_powers=tuple(powers))

    def _share_power(self, days: SiteDays, basis: Basis, year: int) -> float:
        """From the earlier seasons that had shares of their own, and a run."""
        runs = self.runs(basis) if basis.of_counts else self.final_runs
        whole = {power: days.raised_to(power).whole for power in POWERS}
        sampled = {share.year for share in known_shares(self.inputs, days.site, year - 1, None)}
        years = sorted(y for y in sampled.intersection(*whole.values()) if y < year and runs.get(y))
        totals = {p: np.array([seasons[y].sum() for y in years]) for p, seasons in whole.items()}
        return share_power(totals, np.array([runs[y] for y in years]))

    def runs(self, basis: Basis) -> dict[int, float]:
        """What each season teaches of the run's size. Closing one adds to it, and takes nothing."""
        if not basis.counts_share:
            return self.final_runs
        counted = {y: fish / basis.counts_share for y, fish in self.totals(basis.counts).items()}
        return counted if basis.of_counts else counted | self.final_runs

    def whole(self, counts: Counts) -> dict[int, Floats]:
        if counts not in self._whole:
            self._whole[counts] = counts.whole(self._undated_catches)
        return self._whole[counts]

    def totals(self, counts: Counts) -> dict[int, float]:
        """A lone weir's season figures stand in for the seasons without its days."""
        if counts not in self._totals:
            alone = len(counts.weirs) == 1 and not counts.fisheries
            figures = weir_totals(self.inputs, counts.weirs[0].site) if alone else {}
            totals = {year: float(daily.sum()) for year, daily in self.whole(counts).items()}
            self._totals[counts] = figures | totals
        return self._totals[counts]

    def shares_of_run(self, counts: Counts, year: int) -> dict[int, float]:
        """What the counts came to in the latest seasons before that one, over their final runs."""
        totals = self.totals(counts) | self._accepted_totals(counts)
        judged = sorted(y for y in totals if y < year and self.final_runs.get(y))
        return {y: totals[y] / self.final_runs[y] for y in judged[-JUDGED_SEASONS:]}

    def net_shares(self, counts: Counts, year: int) -> list[float]:
        """The same, less any counted fish that were then caught and so are no part of the run."""
        lost = whole_tally(self.inputs).less
        shares = (
            share - harvest(self.inputs, lost, past).reported / self.final_runs[past]
            for past, share in self.shares_of_run(counts, year).items()
        )
        return [share for share in shares if share > 0]

    def _by_counts(self, year: int) -> Basis:
        counts = self._counts(year)
        if not any(past < year for past in self.final_runs):
            return self._without_runs(counts, year)
        shares = list(self.shares_of_run(counts, year).values())
        # A mixed passage site's count is only as good as its shares, however near the run it comes.
        measured = bool(shares) and not (counts.on_their_way and counts.sites[0].mixed)
        if measured and ALL[0] <= median(shares) <= ALL[1]:
            return Basis(RUN_NAMES[self.column], counts, False, True, True, counts_share=1)
        nearly = measured and NEARLY_ALL[0] <= median(shares) <= NEARLY_ALL[1]
        exceed = median(self.net_shares(counts, year) or [0]) > NEARLY_ALL[1]
        exceed = exceed and not counts.on_their_way  # such counts are added to nothing
        # Beside a weir that sees part of the run, a catch would mostly show when fishing was open.
        counts = counts if nearly else replace(counts, fisheries=())
        return Basis(
            RUN_NAMES[self.column],
            counts,
            counts_nearly_run=nearly,
            counts_exceed_run=exceed,
            counts_share=self._share_to_teach_by(counts, year),
        )

    def _without_runs(self, counts: Counts, year: int) -> Basis:
        inputs = self.inputs
        first_season = min(self.totals(counts), default=year) >= year
        if not counts.weirs or (first_season and run_on_record(inputs, year).forecast):
            return Basis(RUN_NAMES[self.column], counts)
        # The forecast is of the total run, which is more than passes a weir above a fishery.
        below = {site for site in fisheries(inputs) if not is_above_weir(inputs, site)}
        of_all_stocks = any(lacks_shares(inputs, site) for site in counts.sites)
        whole_run = below <= {days.site for days in counts.fisheries} and not of_all_stocks
        return Basis.counted(counts, whole_run)

    def _share_to_teach_by(self, counts: Counts, year: int) -> float | None:
        """None if every counted season has its final run. Rounded, so seasons share a model."""
        shares = self.shares_of_run(counts, year).values()
        if shares and any(y < year and y not in self.final_runs for y in self.totals(counts)):
            return float(f"{median(shares):.2g}")
        return None

    def _accepted_totals(self, counts: Counts) -> dict[int, float]:
        """A lone weir's totals as its own page filled them, in seasons closed from that page."""
        if len(counts.weirs) != 1 or counts.on_their_way:
            return {}
        added = [*fisheries_above(self.inputs, counts.weirs[0].site)]
        added += [days.site for days in counts.fisheries]
        return {
            run.year: run.escapement + harvest(self.inputs, added, run.year).reported
            for run in self.inputs.records(Run)
            if run.escapement and run.escapement_source == "weir"
            if (total := self.totals(counts).get(run.year, 0)) == 0
            or NEARLY_ALL[0] * run.escapement <= total  # an expanded escapement is no such total
        }

    def _counts(self, year: int) -> Counts:
        """The sites that reported daily in most of the weirs' recent seasons, or in a first one."""
        seen, passages = self.observations.weirs, self.observations.passages
        weirs, fishing = (_regular(sites, seen, year) for sites in (seen, self.fisheries))
        if passages and not any(past < year for days in weirs for past in days.observed):
            lead = self._lead_passage(year)
            if lead and (not weirs or min(lead.observed) < year):
                return Counts.passing(lead)
        # A catch that is known only as a season figure would be read as days without any.
        undated = any((year, days.site) in self._undated_catches for days in fishing)
        return Counts(weirs, fishing if weirs and not undated else ())

    def _lead_passage(self, year: int) -> SiteDays | None:
        """Of those that count the stock's own fish if any do, the one with the longest record.

        Between equals it is the one that has counted more, and then the first listed.
        """

        def rank(days: SiteDays) -> tuple[bool, int, float]:
            earlier = [days.counted(past) for past in days.observed if past < year]
            return not lacks_shares(self.inputs, days.site), len(earlier), sum(earlier)

        passages = self.observations.passages
        return max(_regular(passages, passages, year), key=rank, default=None)

    @cached_property
    def _fresh_starts(self) -> list[list[int]]:
        return [fresh_starts(days.whole) for days in self.observations.indices]

    @cached_property
    def _undated_catches(self) -> set[tuple[int, Site]]:
        """By year and site, the catches that are known mostly as a figure for the season."""
        years = {record.year for record in self.inputs.records(Harvest) if record.date is None}
        return {
            (year, days.site)
            for year in years
            for days in self.fisheries
            if days.counted(year) < NEARLY_ALL[0] * harvest(self.inputs, [days.site], year).reported
        }


def _regular(sites: list[SiteDays], beside: list[SiteDays], year: int) -> tuple[SiteDays, ...]:
    """Those that reported in most of the other sites' recent seasons, or in their first."""
    years = sorted({past for days in beside for past in days.observed if past < year})
    recent = years[-REGULAR_SEASONS:] or [year]
    return tuple(d for d in sites if 2 * sum(y in d.observed for y in recent) > len(recent))
