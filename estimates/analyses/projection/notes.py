"""What a projection may have to tell its reader."""

from functools import partial

from estimates.notes import Discloses, NoteType

_warning = partial(NoteType, severity="warning")

OF_COUNTS = NoteType("of-counts", "No past runs are on record, so the {what} is what is projected.")
OF_PASSAGE = NoteType(
    "of-passage",
    "With no past runs and no weir on record, what is projected is the number of fish that will "
    "pass {name}. That is neither the total run nor the escapement.",
)
LEAD_PASSAGE = NoteType(
    "lead-passage",
    "Passage sites are never added together. The one with the longest record is projected, and "
    "the others are signals of it.",
)
SHARES_UNPROVEN = NoteType(
    "shares-unproven",
    "In past seasons the stock shares at {name} have done little to bring it closer to the run, so "
    "the projection gives them {say}.",
)
RUNS_FROM_COUNTS = NoteType(
    "runs-from-counts",
    "In {seasons:plural earlier season} with no final run, the counts are taken to have been "
    "{share:percent} of the run, as they were where both are known.",
)
HELD_TO_FORECAST = NoteType("held-to-forecast", "The forecast stands alone until week {week}.")
_OF_TOTAL = "The forecast is of the total run. The catch outside the {what} comes off it as it is "
FORECAST_LESS_CATCH = NoteType(
    "forecast-less-catch",
    _OF_TOTAL + "reported: {caught:count} so far.",
    discloses=Discloses.FISHERY_CATCH,
    redacted=_OF_TOTAL + "reported.",
)
DAYS_FILLED = NoteType("days-filled", "{name}: {days:plural missed day} filled in.")

COUNTS_DIFFER = _warning(
    "counts-differ",
    "In recent seasons the counts came to {least:percent} to {most:percent} of the final run, and "
    "the range allows for that.",
    title="The final run may differ from the counts",
)
RANGES_FAILED = NoteType(
    "ranges-failed",
    "At this point in the season the 80% range held the final run in {held} of {seasons} past "
    "seasons. Check that each weir counts this stock alone, that no two count the same fish, and "
    "that the past runs are of the same fish as the counts.",
    title="This stock's ranges cannot be trusted",
    severity="serious",
)
# How far it moves, beside the projection, would give away the record's own figure.
_flagged = partial(
    NoteType,
    severity="serious",
    discloses=Discloses.DAILY_CATCH,
    redacted="The change is more than 5%.",
)
FLAGGED_RECORD = _flagged(
    "flagged-record",
    "Flagged for review, {record}: {flag} Without it the projection would be {without:fish}, a "
    "change of {change:percent}.",
    title="A record in doubt moves the projection",
)
FLAGGED_RECORDS = _flagged(
    "flagged-records",
    "Without {records} of those flagged for review the projection would be {without:fish}, a "
    "change of {change:percent}.",
    title="Records in doubt move the projection",
)
FEW_SEASONS = _warning(
    "few-seasons",
    "With {runs} to learn from, the range rests mostly on how salmon runs vary in general.",
    title="Few past seasons",
)
RUN_OUTSIDE_EXPERIENCE = _warning(
    "run-outside-experience",
    "The projection is {direction} than any of the {runs} past runs, which reach {extreme:fish}. "
    "Its range has not been tested on such a run.",
    title="Outside past experience",
)
COUNTS_EXCEED_RUN = _warning(
    "counts-exceed-run",
    "They did in past seasons, so some fish are counted twice or belong to other stocks. Counts "
    "that have exceeded a final run are not taken as fish already seen.",
    title="The counts add up to more than the run",
)
FORECAST_IN_DOUBT = _warning(
    "forecast-in-doubt",
    "Weighed against past runs and the record of earlier forecasts, it points to {run:fish}. The "
    "projection will start from there once in-season data count.",
    title="The forecast may be {direction}",
)
NOTHING_THIS_SEASON = _warning(
    "nothing-this-season",
    "{share:percent} of its fish have usually passed by now. The projection goes without it.",
    title="Nothing from {name} this season",
)
SIGNAL_SILENT = _warning(
    "signal-silent",
    "It is read as it stood on {date:day}; the days since are not taken as zero.",
    title="No data from {name} for {days} days",
)
MUCH_FILLED = _warning(
    "much-filled",
    "{share:percent} of its total so far is estimated for {days:plural missed day}.",
    title="Much of {name} is filled in",
)
NOT_CALIBRATED = _warning(
    "not-calibrated",
    "That takes one earlier season with both its daily data and a final run.",
    title="{name} does not count yet",
)
GEAR_CHANGED = _warning(
    "gear-changed",
    "It has little weight until a few seasons show what the new gear catches.",
    title="{name} changed in {year}",
)
SIGNAL_OUTSIDE_EXPERIENCE = _warning(
    "signal-outside-experience",
    "At {amount} so far, {name} is {direction} than in any of {seasons} past seasons by this date "
    "({least} to {most}). Check the data, and lean on the range.",
    title="Outside past experience",
    redacted="So far {name} is {direction} than in any of {seasons} past seasons by this date.",
)
SIGNALS_DISAGREE = _warning(
    "signals-disagree",
    "By itself {high} points to {high_run:fish} and {low} to {low_run:fish}, further apart than "
    "their past errors explain.",
    title="The signals disagree",
)

RIVERS_USUAL_FISHING = NoteType(
    "rivers-usual-fishing",
    "Each river's escapement is projected from its own past seasons, so it allows for the usual "
    "fishing from now on. Less fishing would leave more.",
)
RIVER_NO_PAST = NoteType(
    "river-no-past",
    "{name} cannot be projected. That takes one earlier season of its daily counts, or its "
    "escapement as a season figure.",
)
RIVER_NO_TIMING = NoteType(
    "river-no-timing",
    "{name} has no whole earlier season of daily counts to give its timing, so this season's "
    "count is only a floor under its projection.",
)
RIVER_NOT_A_WEIR = _warning(
    "river-not-a-weir",
    "It is a passage site, so its count is no escapement.",
    title="The goal at {name} is not used",
    hint="Make it a weir, or move the goal.",
)
RIVER_WITHOUT_SHARES = NoteType(
    "river-without-shares",
    "{name} counts other stocks too, so its escapement is not known until it has stock shares.",
)
RIVER_SHARES_CATCH = NoteType(
    "river-shares-catch",
    "{name} bears part of the catch above several weirs, in proportion to its count. The Weir page "
    "takes that catch off their sum alone.",
)
RIVER_UNCOUNTED = NoteType(
    "river-uncounted", "{name} has no count this season, so its escapement is not known."
)
RIVER_MISSED = NoteType(
    "river-missed", "{name} missed too much of the season for its escapement to be known."
)
RIVER_FEW_SEASONS = _warning(
    "river-few-seasons",
    "With {seasons:plural past season} to learn from, its range rests mostly on how salmon runs "
    "vary in general.",
    title="Few past seasons at {name}",
)
RIVER_NOT_BEGUN = _warning(
    "river-not-begun",
    "{share:percent} of its fish have usually passed by now. It is projected without a count.",
    title="Nothing from {name} this season",
)
RIVER_RANGES_FAILED = NoteType(
    "river-ranges-failed",
    "At this point in the season its 80% range held its escapement in {held} of {seasons} past "
    "seasons. Check that it counts this stock alone, and whether the site, its dates or the "
    "fishing below it have changed.",
    title="The ranges for {name} cannot be trusted",
    severity="serious",
)
