"""What advice may have to tell its reader."""

from functools import partial

from estimates.notes import Discloses, NoteType

_warning = partial(NoteType, severity="warning")

FIXED_RUN = NoteType(
    "fixed-run",
    "The total run is taken to be exactly {run:count}, so each chance is all or nothing.",
)
FIXED_RUN_OF_RIVERS = NoteType(
    "fixed-run-of-rivers",
    "The total run is taken to be exactly {run:count}. Each river's fish still to come are moved "
    "in proportion, and keep their range.",
)
AS_ISSUED = NoteType(
    "as-issued",
    "The projection is moved from {model:fish} to {issued:count}, as issued, and its range in "
    "proportion.",
)
CAUGHT_OUTSIDE = NoteType(
    "caught-outside",
    "The {fish:count} fish caught outside the {what} so far are added to give the total run.",
    discloses=Discloses.FISHERY_CATCH,
    redacted="The fish caught outside the {what} so far are added to give the total run.",
)
USUAL_FISHING = NoteType(
    "usual-fishing",
    "The {what} is projected from seasons with their usual fishing, so a further catch here means "
    "one beyond the usual.",
)
BY_WEIR = NoteType(
    "by-weir",
    "Most of the run has usually reached the weir by now, so the spawners follow its count, and "
    "not the run less the reported catch.",
)
NO_GOAL = NoteType("no-goal", "No escapement goal is in force in {year}, so it has no chances.")
IN_PROPORTION = NoteType(
    "in-proportion",
    "A further catch is taken to come from each river in proportion to its fish still to come. "
    "Fishing that avoids a weak river's fish could take more.",
)
_ON_TOP = "For the rivers, a further catch is one beyond the usual fishing from now on"
BEYOND_USUAL = NoteType("beyond-usual", _ON_TOP + ".")
BEYOND_USUAL_CATCH = NoteType(
    "beyond-usual-catch",
    _ON_TOP + ", which would take about {fish:fish}.",
    discloses=Discloses.TOTAL_CATCH,
    redacted=_ON_TOP + ".",
)
RIVER_FINISHED = NoteType(
    "river-finished",
    "{name} has finished short of its goal. Less fishing cannot help it now, so it sets no limit.",
)
RUN_UNKNOWN = NoteType(
    "run-unknown",
    "Only the {what} can be projected, which is not the whole stock, so the advice is for the "
    "rivers' goals alone.",
    hint="Enter past runs, or give the total run as a setting.",
)
NO_RULE = NoteType(
    "no-rule", "The stock has no harvest rule, so there is no allowable catch or guideline."
)
NO_TIMING = NoteType(
    "no-timing", "Weekly guidelines need daily harvests, or a daily index, from a past season."
)
PARTIES_UNTIMED = NoteType(
    "parties-untimed", "With no past daily catch or index, these have no guidelines: {names:list}."
)
PARTIES_FINISHED = NoteType(
    "parties-finished",
    "The usual fishing season is over, so these have no guidelines: {names:list}.",
)
OVERAGE = NoteType(
    "overage",
    "The {fish:count} fish caught beyond a party's share, or by no party, come out of what the "
    "others have left.",
    discloses=Discloses.FISHERY_CATCH,
)
CATCH_PARTLY_UNKNOWN = _warning(
    "catch-partly-unknown",
    "{records:plural harvest record} of this season ({sites:list}) gave no count. The true catch "
    "may be larger, and the advice too generous by as much.",
    title="Some of the catch is not known",
)
NO_CATCH = _warning(
    "no-catch",
    "The run includes the fish that are caught, so any taken already must come off these figures.",
    title="No catch is on record",
    hint="Add the fisheries as sites, and send their harvests.",
)
FISHERIES_SILENT = _warning(
    "fisheries-silent",
    "There is no harvest record this season from {sites:list}. The advice counts on nothing having "
    "been caught there.",
    title="Not every fishery has reported",
)
CATCH_OF_NO_PARTY = _warning(
    "catch-of-no-party",
    "The {fish:count} fish from {sites:list} come off what is left for all: the harvest rule does "
    "not name their party.",
    title="Some catch counts against no party",
    discloses=Discloses.FISHERY_CATCH,
    redacted="It comes off what is left for all.",
)
GOAL_COUNTED = _warning(
    "goal-counted",
    "{passed:count} fish are past the weir. Only those still to come, about {left:fish}, are "
    "within reach of a fishery.",
    title="The lower goal has been counted already",
)
ABOUT_GUIDELINES = (NO_TIMING, PARTIES_UNTIMED, PARTIES_FINISHED)
