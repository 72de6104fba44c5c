"""Each party's part of the harvest rule, spread over the weeks in which it usually fishes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimates.analyses.advice.details import EVERYONE, Party, PartyWeek
from estimates.analyses.advice.outlook import fished_through
from estimates.core.arrays import Floats
from estimates.core.day_numbers import DAYS
from estimates.core.harvest_advice import spread_guideline
from estimates.core.projection.days import usual_curve
from estimates.data.daily import observations
from estimates.data.harvest import fisheries, harvest
from estimates.data.inputs import Inputs
from estimates.data.records import TagRecovery, TagRelease
from estimates.data.stock import HarvestRule, Site

EDGE_OF_SEASON = 0.002  # of a party's usual catch, at either end
FEWEST_TAGS = 5


@dataclass(frozen=True)
class _Terms:
    name: str
    base: float
    share: float
    sites: Sequence[Site]


def parties(
    inputs: Inputs, rule: HarvestRule, allowed: float, remaining: float | None, travel: int | None
) -> list[Party]:
    """Their guidelines add up to no more than `remaining`. With None, there are no guidelines."""
    terms = _terms(inputs, rule)
    caught = [harvest(inputs, each.sites, inputs.season).reported for each in terms]
    own = [max(t.base + t.share * allowed - fish, 0) for t, fish in zip(terms, caught, strict=True)]
    # One party's overage comes out of the others' balances, in proportion.
    scale = None if remaining is None else min(remaining / sum(own), 1) if sum(own) else 0
    found = []
    for each, fish in zip(terms, caught, strict=True):
        daily = _daily_catch(inputs, each.sites)
        timing, curve = _timing(inputs, each.sites, daily, travel)
        party = Party(each.name, each.base, each.share, each.share * allowed, fish, timing, [])
        if curve is not None:
            so_far = daily.get(inputs.season, np.zeros(DAYS))
            party.weeks.extend(_weeks(inputs, party, curve, so_far, scale))
        found.append(party)
    return found


def sites_of_no_party(inputs: Inputs, rule: HarvestRule) -> list[Site]:
    placed = {site for each in _terms(inputs, rule) for site in each.sites}
    return [site for site in fisheries(inputs) if site not in placed]


def _terms(inputs: Inputs, rule: HarvestRule) -> list[_Terms]:
    """A rule without shares has one allowance for all the fisheries together."""
    sites = fisheries(inputs)
    if not rule.shares:
        names = {*rule.base_catch, *(site.party for site in sites)}
        only = names.pop() if len(names) == 1 else ""
        return [_Terms(only or EVERYONE, rule.total_base_catch, 1.0, sites)]
    return [
        _Terms(
            name,
            rule.base_catch.get(name, 0),
            rule.shares.get(name, 0) / sum(rule.shares.values()),
            [site for site in sites if site.party.casefold() == name.casefold()],
        )
        for name in {**rule.shares, **rule.base_catch}
    ]


def _daily_catch(inputs: Inputs, sites: Sequence[Site]) -> dict[int, Floats]:
    """By season, for those in which they caught any."""
    daily: dict[int, Floats] = {}
    for days in observations(inputs).fisheries:
        for year, fish in days.observed.items() if days.site in sites else ():
            daily[year] = daily.get(year, 0) + np.nan_to_num(fish)
    return {year: daily[year] for year in sorted(daily) if daily[year].any()}


def _timing(
    inputs: Inputs, sites: Sequence[Site], daily: dict[int, Floats], travel: int | None
) -> tuple[str, Floats | None]:
    if past := [fish for year, fish in daily.items() if year < inputs.season]:
        return "its own catch in past seasons", usual_curve(past)
    for index in observations(inputs).indices:
        if (curve := index.usual_curve(inputs.season)) is not None:
            lag = _days_from_tagging(inputs, sites) if travel is None else travel
            days = np.clip(np.arange(DAYS) + lag, 0, inputs.calendar.last_day)
            lagged = np.bincount(days, curve, DAYS)
            shift = f", {abs(lag)} days {'later' if lag > 0 else 'earlier'}" if lag else ""
            return f"past seasons at {index.site.name}{shift}", np.asarray(lagged, float)
    return "", None


def _days_from_tagging(inputs: Inputs, sites: Sequence[Site]) -> int:
    """The median journey of tags to those fisheries, or 0 with too few to go by."""
    released = {(r.year, r.tag): r.date for r in inputs.records(TagRelease) if r.tag}
    days = [
        (found.date - start).days
        for found in inputs.records(TagRecovery)
        if found.site in sites and found.date and found.year <= inputs.season
        if (start := released.get((found.year, found.tag)))
    ]
    return round(float(np.median(days))) if len(days) >= FEWEST_TAGS else 0


def _weeks(
    inputs: Inputs, party: Party, curve: Floats, so_far: Floats, scale: float | None
) -> list[PartyWeek]:
    year, calendar, today = inputs.season, inputs.calendar, fished_through(inputs)
    usual_ends = np.searchsorted(np.cumsum(curve), [EDGE_OF_SEASON, 1 - EDGE_OF_SEASON])
    days = [*usual_ends.tolist(), *np.flatnonzero(so_far).tolist()]
    first, last = calendar.date_of(year, min(days)), calendar.date_of(year, max(days))
    weeks = inputs.stock.weeks_between(first, last)
    spans = [
        slice(max(calendar.day_in(year, week.start), 0), calendar.day_in(year, week.end) + 1)
        for week in weeks
    ]
    ahead = np.array([calendar.date_of(year, day) > today for day in range(DAYS)])
    to_come = np.array([curve[span] @ ahead[span] for span in spans])
    directed = base = None
    if scale is not None and to_come.sum() > EDGE_OF_SEASON:
        guideline = spread_guideline(party.allowed, party.base, party.caught, to_come)
        directed, base = (scale * guideline.directed).tolist(), (scale * guideline.base).tolist()
    return [
        PartyWeek(
            week.label,
            week.start,
            week.end,
            usual_share=float(curve[span].sum()),
            caught=float(so_far[span].sum()) if week.start <= today else None,
            directed=directed[n] if directed and week.end > today else None,
            base=base[n] if base and week.end > today else None,
        )
        for n, (week, span) in enumerate(zip(weeks, spans, strict=True))
    ]
