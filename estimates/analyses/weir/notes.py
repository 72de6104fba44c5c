"""What a reader of a weir estimate should be told."""

from collections.abc import Iterator

from estimates.analyses.weir.settings import WeirSettings
from estimates.core.weir_record import LONGEST_GAP
from estimates.data.escapement import WeirSeason
from estimates.data.inputs import Inputs
from estimates.data.records import CwtSample
from estimates.notes import Discloses, Note, NoteType

HEAVY_FILL = 0.25
WORTH_A_WORD = 0.01  # of the run, usually passing before or after the records

UNDER_WAY = NoteType(
    "under-way",
    "The season is taken to be under way, so the figures run to {date:day}.",
    hint="If the weir has stopped for good, set finished=true.",
)
TOO_MUCH_MISSING = NoteType(
    "too-much-missing",
    "More than two thirds of the run would have to be filled in, so the count is only a minimum.",
    title="Too much is missing to estimate the passage",
    severity="serious",
)
CUT_SHORT = NoteType(
    "cut-short",
    "Fish were still passing when it stopped, and no other season tells how many came later.",
    title="The count is only a minimum",
    severity="warning",
)
NO_PAST_TIMING = NoteType(
    "no-past-timing", "{reason}", title="The passage is not estimated", severity="serious"
)
HEAVILY_FILLED = NoteType(
    "heavily-filled",
    "Go by the interval more than by the single figure.",
    title="{share:percent} of the passage was filled in, not counted",
    severity="warning",
)
TAG_TOTAL_DIFFERS = NoteType(
    "tag-total-differs",
    "Filling gives far fewer, but it cannot allow for fish that slipped past the weir, or for a "
    "pulse that came with a flood.",
    title="The coded-wire tag samples give this weir a total of {total:count}",
    severity="warning",
)
ONE_PAST_SEASON = NoteType(
    "one-past-season", "Only one complete past season lends its timing, so there is no interval."
)
PAST_TIMING_ERROR = NoteType(
    "past-timing-error",
    "The SE is that of the past years' mean; the interval is for this year's passage.",
)
INTERVAL_UNTRIED = NoteType(
    "interval-untried",
    "No other season counted the missed dates, so the interval could not be tried on real counts.",
)
STARTED_LATE = NoteType(
    "started-late", "The weir started {days:plural day} late; those days count as missed."
)
STOPPED_EARLY = NoteType(
    "stopped-early", "The weir stopped {days:plural day} early; those days count as missed."
)
END_NOT_FILLED = NoteType(
    "end-not-filled",
    "About {share:percent} of the run usually passes {where} record; none was added.",
)
LONG_BREAK = NoteType(
    "long-break",
    "A break of over {days} days without records is taken as time between runs, and is not "
    "filled. Check the dates if the weir had no such break.",
)
UPSTREAM_UNKNOWN = NoteType(
    "upstream-unknown", "A harvest above the weir has no count, so the escapement is unknown."
)
UPSTREAM_EXCEEDS = NoteType(
    "upstream-exceeds",
    "More fish were harvested above the weir than passed it, so escapement is unknown.",
)
LESS_UPSTREAM = NoteType(
    "less-upstream",
    "The escapement is less {fish:count} caught above the weir.",
    discloses=Discloses.FISHERY_CATCH,
    redacted="The escapement is less the fish caught above the weir.",
)
QUARTILES = NoteType(
    "quartiles",
    "A quarter had passed by {first:day}, half by {half:day}, three quarters by {third:day}.",
)
FIGURE_ONLY = NoteType(
    "figure-only", "The season's figure is taken as given; the days missed are unknown."
)
FIGURE_STANDS = NoteType(
    "figure-stands", "The escapement is the season's figure on record, not the daily counts' sum."
)
AGENCY_ESTIMATE = NoteType(
    "agency-estimate",
    "The agency's estimate of {fish:count} fish on {days:plural day} is set aside, and those days "
    "count as missed.",
)
EXPANDED = NoteType(
    "expanded",
    "The expanded escapement is the passage times {factor:about}, the geometric mean expansion "
    "factor of {years:plural other year}.",
)
SUMMED = NoteType(
    "summed",
    "The total takes the weirs to count different fish.",
    hint="Choose sites if one lies above another.",
)
ON_THEIR_WAY = NoteType(
    "on-their-way",
    "The passage counted here is no escapement, and is added to none.",
)
LESS_UNPLACED = NoteType("less-unplaced", "The total is less the harvest upstream of no one weir.")
BY_JOLLY_SEBER = NoteType(
    "by-jolly-seber", "The escapement is the Jolly-Seber estimate from tagging above the weir."
)
BELOW_COUNT = NoteType(
    "below-count", "It is fewer than the fish counted through the weir, so it is too low."
)


def season_notes(weir: WeirSeason, settings: WeirSettings) -> Iterator[Note]:
    season, passage = weir.season, weir.passage.fish
    if season.in_progress:
        yield UNDER_WAY(date=season.dates[-1])
    if season.cut_short and passage is not None and weir.total is weir.passage:
        yield CUT_SHORT()
    if passage and passage > 0 and (share := 1 - season.counted / passage) > HEAVY_FILL:
        yield HEAVILY_FILLED(share=share)
    if passage is not None and weir.passage.above is None:
        yield ONE_PAST_SEASON()
    yield from _ends(weir)
    yield from [ON_THEIR_WAY()] if weir.on_their_way else _upstream(weir)
    if not season.days or not season.filled.any() or passage is None:
        return
    if settings.method == "past-timing":
        yield PAST_TIMING_ERROR()
    elif not season.days.check.trials:
        yield INTERVAL_UNTRIED()


def tag_total_note(inputs: Inputs, weir: WeirSeason) -> Note | None:
    """On a total for this weir, entered with its tag samples, that the fill cannot reach."""
    totals = [sample.total for sample in inputs.records(CwtSample, inputs.season, weir.site)]
    fish, above = weir.passage.fish, weir.passage.above
    if weir.season.part or inputs.stock.manages:
        return None  # that total is of all the fish
    if not totals or None in totals or fish is None or not above or weir.season.in_progress:
        return None
    total = sum(filter(None, totals))
    return TAG_TOTAL_DIFFERS(total=total) if total > fish + above else None


def _ends(weir: WeirSeason) -> Iterator[Note]:
    if not (days := weir.season.days):
        return
    record, row = days.record, days.season
    span = record.span(row)
    late, early = record.firsts[row] - days.days.start, days.days.stop - 1 - record.lasts[row]
    if late > 0:
        yield STARTED_LATE(days=late)
    elif span.share_before >= WORTH_A_WORD:
        yield END_NOT_FILLED(share=span.share_before, where="before the first")
    if early > 0:
        yield STOPPED_EARLY(days=early)
    elif span.share_after >= WORTH_A_WORD and not weir.season.in_progress:
        yield END_NOT_FILLED(share=span.share_after, where="after the last")
    if record.paused[row].any():
        yield LONG_BREAK(days=LONGEST_GAP)


def _upstream(weir: WeirSeason) -> Iterator[Note]:
    if weir.upstream.fish is None:
        yield UPSTREAM_UNKNOWN()
    elif weir.total.fish is not None and weir.escapement.fish is None:
        yield UPSTREAM_EXCEEDS()
    elif weir.upstream.fish:
        yield LESS_UPSTREAM(fish=weir.upstream.fish)
