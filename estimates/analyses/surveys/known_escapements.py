"""Escapements measured without the surveys, against which their index is calibrated."""

from collections.abc import Collection

from estimates.analyses.mark_recapture import tagging_escapement
from estimates.analyses.surveys.details import KnownEscapement
from estimates.core.errors import CannotEstimateError
from estimates.data.counting import weirs_by_role
from estimates.data.escapement import weir_season
from estimates.data.inputs import Inputs
from estimates.data.records import Run, TagRelease
from estimates.data.seasons import tagging_is_over


def known_escapements(
    inputs: Inputs, years: Collection[int], named: bool
) -> dict[int, KnownEscapement]:
    """From the past runs, less those that were themselves accepted from surveys.

    The weir and the tagging stand in for a year that was `named`, or when no run is on record.
    """
    known = {
        run.year: KnownEscapement(run.escapement, "past runs")
        for run in inputs.records(Run)
        if run.year in years and run.escapement and run.escapement_source != "surveys"
    }
    if named or not known:
        for year in set(years) - set(known):
            if measured := _by_tagging(inputs, year) or _by_weir(inputs, year):
                known[year] = measured
    return dict(sorted(known.items()))


def _by_tagging(inputs: Inputs, year: int) -> KnownEscapement | None:
    if not inputs.sites_with("marking") or not inputs.records(TagRelease, year):
        return None
    if not tagging_is_over(inputs, year):
        return None
    try:
        tagging = tagging_escapement(inputs.at(year), replicates=1000)
    except CannotEstimateError:
        return None
    if not tagging.row.estimate or tagging.under_way:
        return None
    return KnownEscapement(tagging.row.estimate, "mark-recapture")


def _by_weir(inputs: Inputs, year: int) -> KnownEscapement | None:
    weirs = weirs_by_role(inputs)
    weir = weir_season(inputs, weirs[0], year) if len(weirs) == 1 else None
    if weir is None or weir.season.in_progress or not weir.escapement.fish:
        return None
    return KnownEscapement(weir.escapement.fish, "weir")
