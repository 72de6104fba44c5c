"""What the usual fishing would take in the rest of the season."""

from collections.abc import Sequence
from statistics import median

from estimates.analyses.projection import River, Season
from estimates.data.daily import observations
from estimates.data.escapement import JUDGED_SEASONS
from estimates.data.harvest import fisheries, harvest, is_above_weir

# A season's days give its timing if they hold this much of its catch.
MOSTLY_DATED = 0.9


def usual_catch(season: Season, rivers: Sequence[River], run: float) -> float | None:
    """The fish to come, times the catch after this date for each fish that was then to come.

    They are the `run` less those caught or past the weirs or, where the run holds no catch, those
    yet to pass the weirs. 0 with no past catch on record, and None if its dates are not.
    """
    inputs, seen, day = season.inputs, observations(season.inputs), season.day
    below = [site for site in fisheries(inputs) if not is_above_weir(inputs, site)]
    recent = range(season.year - JUDGED_SEASONS, season.year)
    caught = {year: harvest(inputs, below, year).reported for year in recent}
    if not any(caught.values()):
        return 0
    slugs = {river.details.site for river in rivers}
    weirs = [days for days in seen.weirs if days.site.slug in slugs]
    fishing = [days for days in seen.fisheries if days.site in below]
    by_run = set(below) <= set(season.fisheries_within or ())
    runs, rates = season.projection.model.runs, []
    for year in recent:
        dated = sum(days.counted(year) for days in fishing)
        if dated <= MOSTLY_DATED * caught[year] or not all(year in weir.whole for weir in weirs):
            continue
        early = sum(days.counted(year, day) for days in fishing)
        passed = sum(float(weir.whole[year][: day + 1].sum()) for weir in weirs)
        if by_run:
            to_come = runs.get(year, 0) - early - passed
        else:
            to_come = sum(float(weir.whole[year].sum()) for weir in weirs) - passed
        rates += [(dated - early) / to_come] if to_come > 0 else []
    if not rates:
        return None
    if not by_run:
        return round(median(rates) * sum(river.to_come for river in rivers))
    seen_so_far = harvest(inputs, below, season.year).reported
    seen_so_far += sum(river.details.passed or 0 for river in rivers)
    return round(min(median(rates), 1) * max(run - seen_so_far, 0))
