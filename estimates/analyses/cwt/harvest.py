"""Rows for the harvest, by fishery, gear, party and period, and for the whole run."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from estimates.analyses.cwt.run_parts import Part, RunParts, as_row
from estimates.analyses.cwt.strata import Stratum, as_arrays, in_season_order
from estimates.core.tag_contribution import Contributions, amount, proportion
from estimates.data.stock import Stock
from estimates.results import Row

GROUPS: dict[str, Callable[[Part], str]] = {
    "site": lambda part: part.site.slug if part.site else "",
    "gear": lambda part: part.site.gear if part.site else "",
    "party": lambda part: part.site.party if part.site else "",
    "period": lambda part: part.period,
}


def run_rows(parts: RunParts, found: Contributions) -> Iterator[Row]:
    level, row = parts.settings.level, parts.row
    has_harvest, has_home = parts.harvest.any(), parts.season.escapement is not None
    whole = has_harvest and has_home
    yield row("harvest", found.total(parts.harvest, level) if has_harvest else None)
    yield row("total_run", found.total(parts.run, level) if whole else None)
    yield row("exploitation_rate", found.share(parts.harvest, parts.run, level) if whole else None)
    yield row("escapement", found.total(parts.run - parts.harvest, level) if has_home else None)
    if parts.season.strays_sampled or (parts.strays.any() and has_home):
        yield row("strays", found.total(parts.strays, level))
    for site in dict.fromkeys(stratum.site for stratum in parts.season.strays):
        there = parts.weights(lambda part, site=site: part.site == site)  # type: ignore[misc]
        yield row("strays", found.total(there, level) if there.any() else None, {"site": site.slug})
    theta = found.tagged_fraction
    published, complete = (theta**2 * e.multiplier for e in (found.published, found.complete))
    yield row("tagged_fraction", proportion(theta, published, level, complete))


def harvest_rows(stock: Stock, parts: RunParts, found: Contributions) -> Iterator[Row]:
    """A group whose every stratum went unsampled is unknown, not zero."""
    level, harvest, run = parts.settings.level, parts.harvest, parts.run
    missed = [Part("sampled", stratum.site, stratum.period) for stratum in unsampled(parts)]
    caught = [part for part in parts.parts if part.caught] + missed
    for group, name_of in GROUPS.items():
        names = [name for name in dict.fromkeys(map(name_of, caught)) if name]
        labels = np.array([name_of(part) for part in parts.parts])
        if group == "period":
            names = in_season_order(names, stock, parts.season.year)
        for name in names:
            by, these = {group: name}, harvest * (labels == name)
            known, whole = these.any(), these.any() and parts.season.escapement
            yield parts.row("harvest", found.total(these, level) if known else None, by)
            yield parts.row(
                "harvest_share", found.share(these, harvest, level) if known else None, by
            )
            yield parts.row(
                "exploitation_rate", found.share(these, run, level) if whole else None, by
            )
    for at, part in enumerate(parts.parts):
        if part.kind == "sampled" and part.site and part.period:
            one = np.eye(1, len(parts.parts), at)[0]
            by = {"site": part.site.slug, "period": part.period}
            yield parts.row("harvest", found.total(one, level), by)


def tag_rows(parts: RunParts) -> Iterator[Row]:
    """What the samples say without the tagged fraction."""
    season, level = parts.season, parts.settings.level
    home = {stratum.site for stratum in season.home}
    read_at_home = any(stratum.tags for stratum in season.home)
    by_site: dict[str, list[Stratum]] = {}
    for stratum in (*season.fisheries, *season.strays, *season.home):
        if stratum.expandable and (read_at_home or stratum.site not in home):
            by_site.setdefault(stratum.site.slug, []).append(stratum)
    for slug, strata in by_site.items():
        arrays = as_arrays(strata)
        tags = amount(float(arrays.expanded.sum()), arrays.sampling_variance().sum(), level)
        yield as_row("expanded_tags", tags, level, {"site": slug})
    if missed := unsampled(parts):
        yield _unsampled_catch(missed, {})
        for site in dict.fromkeys(stratum.site for stratum in missed):
            yield _unsampled_catch([s for s in missed if s.site == site], {"site": site.slug})


def unsampled(parts: RunParts) -> list[Stratum]:
    """Strata that caught fish, or may have, and that neither tags nor a given figure cover."""
    given = {each.site for each in parts.given}
    return [
        stratum
        for stratum in parts.season.fisheries
        if not stratum.expandable and stratum.site not in given and stratum.total != 0
    ]


def _unsampled_catch(strata: Sequence[Stratum], by: dict[str, str]) -> Row:
    totals = [stratum.total for stratum in strata if stratum.total is not None]
    if len(totals) < len(strata):
        return Row("unsampled_catch", None, by)
    return Row("unsampled_catch", sum(totals), by, math.hypot(*(s.total_se for s in strata)))
