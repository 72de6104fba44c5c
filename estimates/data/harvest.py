"""What has been caught, and where each fishery stands between the total run and the spawners."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from math import hypot

from estimates.data.amounts import Amount
from estimates.data.counting import weirs_by_role
from estimates.data.inputs import Inputs, cached
from estimates.data.records import Harvest
from estimates.data.stock import RunColumn, Site


@dataclass(frozen=True)
class Catch:
    """The sum of some harvest records."""

    records: Sequence[Harvest]

    @property
    def reported(self) -> float:
        """The fish of the records that give a count."""
        return sum(record.count or 0 for record in self.records)

    @property
    def unknown(self) -> list[Harvest]:
        """The records that give none."""
        return [record for record in self.records if record.count is None]

    @property
    def fish(self) -> float | None:
        """None if part of it is unknown, and 0 if there are no records."""
        return None if self.unknown else self.reported

    @property
    def se(self) -> float:
        return hypot(*(record.se or 0 for record in self.records if record.count is not None))

    def of_class(self, size_class: str) -> "Catch":
        """The empty name chooses the records of no stated size."""
        return Catch([record for record in self.records if record.size_class == size_class])

    def amount(self, level: float) -> Amount:
        return Amount(None) if self.unknown else Amount.normal(self.reported, self.se, level)


@dataclass(frozen=True)
class DaysAndSeason:
    """One site's daily records beside the season figures that include them."""

    days: Catch
    season: Catch

    @property
    def days_exceed(self) -> bool:
        return bool(self.season.records) and self.days.reported > self.season.reported

    @property
    def larger(self) -> Catch:
        """A season figure also covers any of its days that gave no count."""
        return self.season if self.season.records and not self.days_exceed else self.days


def days_and_season(records: Iterable[Harvest]) -> list[DaysAndSeason]:
    """One site's records of one season, by size class where both kinds of record tell sizes."""
    known, unknown_seasons = list(records), []
    if any(record.count is not None for record in known):
        counted = {r.size_class for r in known if r.count is not None}
        unknown_seasons = [r for r in known if not r.date and r.count is None]
        known = [r for r in known if r not in unknown_seasons]
        # An empty season figure says only that there is none yet, unless its class has no other.
        unknown_seasons = [
            r for r in unknown_seasons if r.size_class and counted.isdisjoint(("", r.size_class))
        ]
    by_class = all(r.size_class for r in known if not r.date) and any(
        r.size_class for r in known if r.date
    )
    groups: dict[str, list[Harvest]] = defaultdict(list)
    for record in known:
        groups[record.size_class if by_class else ""].append(record)
    parts = [*groups.values(), *([record] for record in unknown_seasons)]
    return [
        DaysAndSeason(Catch([r for r in part if r.date]), Catch([r for r in part if not r.date]))
        for part in parts
    ]


@cached
def harvest_records(inputs: Inputs, year: int) -> list[Harvest]:
    """The records that add up to the season's harvest, of every site and size.

    A site's season figure includes its days, so the larger of the two stands and the other is
    left out.
    """
    by_site: dict[Site, list[Harvest]] = defaultdict(list)
    for record in inputs.records(Harvest, year):
        by_site[record.site].append(record)
    parts = (part for records in by_site.values() for part in days_and_season(records))
    standing = {id(record) for part in parts for record in part.larger.records}
    return [record for record in inputs.records(Harvest, year) if id(record) in standing]


def harvest(
    inputs: Inputs,
    sites: Iterable[Site],
    year: int,
    through: date | None = None,
    *,
    all_sizes: bool = False,
) -> Catch:
    """The catch at those sites, of the managed size or of no stated size.

    Up to a date, only days count: a season figure does not say when its fish were caught.
    """
    slugs = {site.slug for site in sites}
    if through is None:
        records = harvest_records(inputs, year)
    else:
        records = [r for r in inputs.records(Harvest, year) if r.date and r.date <= through]
    records = [record for record in records if record.site.slug in slugs]
    return Catch(records if all_sizes else of_managed_size(inputs, records))


def of_managed_size(inputs: Inputs, records: list[Harvest]) -> list[Harvest]:
    managed = inputs.stock.managed_size_class
    return [r for r in records if r.size_class in ("", managed)] if managed else records


@cached
def fisheries(inputs: Inputs) -> list[Site]:
    """The sites that are fisheries by their role, or by having a harvest on record."""
    reporting = {record.site.slug for record in inputs.records(Harvest)}
    return [site for site in inputs.sites if "fishery" in site.roles or site.slug in reporting]


def is_part_of(inputs: Inputs, site: Site, column: RunColumn) -> bool:
    """Whether the fish caught there belong to that column of the runs."""
    return not is_at_sea(inputs, site) if column == "inriver_run" else column == "total_run"


def fisheries_outside(inputs: Inputs) -> list[Site]:
    """Those whose catch is no part of what the stock projects."""
    return [s for s in fisheries(inputs) if not is_part_of(inputs, s, inputs.stock.projects)]


def is_at_sea(inputs: Inputs, site: Site) -> bool:
    """Whether its catch is taken before the in-river run is reckoned, at the tagging site."""
    below_tagging = bool(inputs.sites_with("marking")) and not site.upstream
    return "downstream" in site.roles or below_tagging


def is_above_weir(inputs: Inputs, site: Site) -> bool:
    """In a stock with a tagging site, `upstream` refers to that site and not to the weir."""
    return site.upstream and not inputs.sites_with("marking")


def fisheries_above(inputs: Inputs, weir: Site | None) -> list[Site]:
    """Whose catch comes off this weir's passage; with None, off the sum of several weirs only."""
    weirs = weirs_by_role(inputs)

    def weir_below(fishery: Site) -> Site | None:
        if fishery in weirs:
            return fishery
        same_fish = weirs if len(weirs) == 1 else [w for w in weirs if w.unit == fishery.unit != ""]
        return same_fish[0] if len(same_fish) == 1 else None

    return [s for s in inputs.sites if is_above_weir(inputs, s) and weir_below(s) == weir]
