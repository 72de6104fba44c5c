"""What has been caught, and where each fishery stands between the total run and the spawners."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from estimates.data.apportioning import apportioned
from estimates.data.catches import Catch as Catch
from estimates.data.catches import days_and_season as days_and_season
from estimates.data.counting import weirs_by_role
from estimates.data.inputs import Inputs, cached
from estimates.data.records import Harvest
from estimates.data.stock import RunColumn, Site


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
    """The stock's part of the catch at those sites, of the managed size or of no stated size.

    Up to a date, only days count: a season figure does not say when its fish were caught.
    """
    slugs = {site.slug for site in sites}
    if through is None:
        records = harvest_records(inputs, year)
    else:
        records = [r for r in inputs.records(Harvest, year) if r.date and r.date <= through]
    records = [record for record in records if record.site.slug in slugs]
    records = records if all_sizes else of_managed_size(inputs, records)
    return Catch(apportioned(inputs, records, through))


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
