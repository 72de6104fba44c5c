"""Records made at a site's strata, as records of the site itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, TypeVar

from estimates.data.catches import Catch, days_and_season
from estimates.data.records import CatchEffort, Harvest, Record, SiteRecord, WeirCount
from estimates.data.stock import Site

R = TypeVar("R", bound=SiteRecord)
# Other kinds keep their strata, which their estimators weigh one by one.
MOVED_KINDS = ("inspections", "samples", "stock_shares", "tag_recoveries", "tag_releases")
# A stratum that has sent nothing for longer than this, and never does again, has stopped.
AWAITED = timedelta(3)


def whole_sites(sites: Sequence[Site]) -> dict[Site, Site]:
    """Each stratum's site: the furthest up its chain of `part_of` that has a role."""
    by_slug, found = {site.slug: site for site in sites}, {}
    for site in sites:
        chain = [site]
        while (above := by_slug.get(chain[-1].part_of)) and above not in chain:
            chain.append(above)
        if used := [each for each in chain[1:] if each.roles]:
            found[site] = used[-1]
    return found


def at_whole_sites(
    kind: str, records: Sequence[Any], site_of: Mapping[Site, Site]
) -> Sequence[Record]:
    """In order of season and date, with no fish in two of them."""
    merge = MERGES.get(kind)
    if not site_of or not (merge or kind in MOVED_KINDS):
        return records
    divided = {site_of[record.site] for record in records if record.site in site_of}
    kept: list[Record] = []
    seasons: dict[tuple[Site, int], list[Any]] = defaultdict(list)
    for record in records:
        site = site_of.get(record.site, record.site)
        (seasons[site, record.year] if site in divided else kept).append(record)
    for (site, _), season in seasons.items():
        kept += [replace(r, site=site) for r in (merge(site, season) if merge else season)]
    return sorted(kept, key=lambda record: (record.year, record.date or date.min))


def _counts(site: Site, season: list[WeirCount]) -> Iterator[WeirCount]:
    """The site's own count stands. Otherwise a day is missed unless every stratum counted it."""
    dates = defaultdict(list)
    for record in season:
        if record.date and record.site != site:
            dates[record.site].append(record.date)
    for day, own, parts in _by_date(site, season):
        if not parts or any(r.count is not None and not r.estimated for r in own):
            yield from own
            continue
        due = {s for s, on in dates.items() if not day or on[0] <= day <= on[-1] + AWAITED}
        if due <= {part.site for part in parts} and None not in [part.count for part in parts]:
            clips = (part.adipose_clipped if part.count else 0 for part in parts)
            yield replace(
                parts[0],
                count=_sum(part.count for part in parts),
                adipose_clipped=_sum(clips),
                estimated=any(part.estimated for part in parts),
                jacks=_sum(part.jacks for part in parts),
            )
        elif own or day:
            yield from own or [WeirCount(year=parts[0].year, date=day, site=site)]


def _harvests(site: Site, season: list[Harvest]) -> Iterator[Harvest]:
    """The site's own figure includes its strata, so for a day or a season the larger stands."""
    for day, own, parts in _by_date(site, season):
        if parts and not day:
            parts = [replace(r, date=None) for r in _each_stratums_season(site, season)]
        is_given = any(record.count is not None for record in own)
        stands = not parts or (is_given and Catch(own).reported >= Catch(parts).reported)
        yield from own if stands else parts


def _each_stratums_season(site: Site, season: list[Harvest]) -> Iterator[Harvest]:
    for stratum in dict.fromkeys(record.site for record in season if record.site != site):
        for part in days_and_season(record for record in season if record.site == stratum):
            yield from part.larger.records


def _sets(site: Site, season: list[CatchEffort]) -> Iterator[CatchEffort]:
    """The strata's sets are pooled, except on a day for which the site has its own figure."""
    for _, own, parts in _by_date(site, season):
        is_given = any(record.catch is not None or record.cpue is not None for record in own)
        yield from own if is_given or not parts else parts


def _by_date(site: Site, season: list[R]) -> Iterator[tuple[date | None, list[R], list[R]]]:
    """With the site's own records and its strata's. No date is the whole season."""
    days = defaultdict(list)
    for record in season:
        days[record.date].append(record)
    for day, records in days.items():
        yield day, [r for r in records if r.site == site], [r for r in records if r.site != site]


def _sum(numbers: Iterable[int | None]) -> int | None:
    every = list(numbers)
    return None if None in every else sum(filter(None, every))


MERGES: dict[str, Any] = {"weir_counts": _counts, "harvests": _harvests, "catch_effort": _sets}
