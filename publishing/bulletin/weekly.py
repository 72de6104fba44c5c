"""The weekly bulletin. Whatever is not labelled as the model's follows the figure as issued."""

from collections.abc import Iterator

from estimates import wording
from estimates.analyses.advice import notes as advice_notes
from estimates.analyses.projection import notes as projection_notes
from estimates.analyses.projection.details import ProjectionDetails
from estimates.notes import NoteType
from estimates.pages.projection import METHOD_NAMES
from estimates.pages.projection.charts import weekly_rows
from estimates.report import Figure, Report, Section, Table, Verdict
from estimates.results import Row
from estimates.wording import fish, fish_range
from publishing.bulletin import advice, charts, rivers
from publishing.bulletin.other import issued_words
from publishing.models import Catches
from publishing.proposal import Proposal

MOST_WEEKS = 8


def headline(proposal: Proposal) -> str:
    details, issued, year = _details(proposal), proposal.issued, proposal.year
    if details.over:
        when, verb = f"End of the {year} season", "estimated"
    elif proposal.week:
        when, verb = f"Week {proposal.week.label}", "projected"
    else:
        when, verb = f"Before the {year} season", "forecast"
    verb = "put" if proposal.overridden else verb
    spread = f" (80% range {_range(issued)})" if issued.lower != issued.upper else ""
    return f"{when}: the {details.what} is {verb} at {_figure(proposal)}{spread}"


def report(proposal: Proposal) -> Report:
    return Report(
        headline(proposal),
        "" if proposal.overridden else _explanation(proposal),
        list(_figures(proposal)),
        [*_own_figure(proposal), *advice.goal_status(proposal)],
        [
            *rivers.sections(proposal),
            *charts.sections(proposal),
            *_weeks(proposal),
            *advice.sections(proposal),
        ],
    )


def left_out(proposal: Proposal) -> list[NoteType]:
    """The notes that only repeat the headline, or speak of guidelines that are not shown."""
    said = [projection_notes.OF_COUNTS, advice_notes.NO_RULE, advice_notes.AS_ISSUED]
    said += [projection_notes.RIVERS_USUAL_FISHING] if proposal.rivers else []
    shows_guidelines = proposal.choices.catches >= Catches.BY_PARTY and proposal.week
    return said if shows_guidelines else [*said, *advice_notes.ABOUT_GUIDELINES]


def caveats(proposal: Proposal, notes: list[str]) -> list[str]:
    """The notes, between what a reader should know of the bulletin's date and of its record."""
    details, as_of, found = _details(proposal), proposal.result.as_of, list(notes)
    newest = details.newest_date
    if newest and as_of and newest < as_of:
        found.insert(0, f"The newest data are of {wording.day(newest)}.")
    if proposal.week and as_of and as_of < proposal.week.end and not details.over:
        end = wording.day(proposal.week.end)
        found.insert(0, f"This covers part of week {proposal.week.label}, which ends on {end}.")
    if not details.over:
        found.append(f"These figures are preliminary. {_range_record(details)}")
    return found


def _range_record(details: ProjectionDetails) -> str:
    if not (past := details.past_error):
        return "There are too few past seasons to say how often the range holds the run."
    held, seasons = past.held, past.seasons
    return f"At this stage the model's 80% range held the run in {held} of {seasons} past seasons."


def _details(proposal: Proposal) -> ProjectionDetails:
    details: ProjectionDetails = proposal.result.details
    return details


def _figure(proposal: Proposal) -> str:
    """A manager's own figure is printed as it was given."""
    return (wording.count if proposal.overridden else fish)(proposal.issued.estimate)


def _range(row: Row) -> str:
    quantiles = row.quantiles or {}
    return fish_range(quantiles["0.1"], quantiles["0.9"])


def _explanation(proposal: Proposal) -> str:
    details = _details(proposal)
    if details.preseason:
        return f"No in-season data count yet. The model's basis: {details.prior_name.lower()}."
    why = details.why
    if not why or (details.why_tells_catch and not proposal.choices.catches):
        return ""
    before = details.week_ago and fish(details.week_ago["0.5"])
    last = [each for each in proposal.earlier[-1:] if issued_words(each) != before]
    if proposal.overridden or last:
        revised = "" if proposal.overridden else ", on the records as they now stand"
        return f"The model{revised}: {why[0].lower()}{why[1:]}"
    return why


def _figures(proposal: Proposal) -> Iterator[Figure]:
    details, issued = _details(proposal), proposal.issued
    spread = f"80% range {_range(issued)}" if issued.lower != issued.upper else ""
    yield Figure(wording.capital(details.what), _figure(proposal), spread)
    yield from advice.figures(proposal)
    if proposal.earlier and (last := proposal.earlier[-1]).estimate:
        change = wording.change((issued.estimate or 0) / last.estimate - 1)
        when = f"in week {last.summary['week']}" if last.week else "before the season"
        yield Figure("Since the last bulletin", change, f"From {issued_words(last)} {when}")
    if past := details.past_error:
        seasons = wording.plural(past.seasons, "season")
        yield Figure(
            "The model's average error", wording.percent(past.mape), f"At this stage, in {seasons}"
        )


def _own_figure(proposal: Proposal) -> Iterator[Verdict]:
    if proposal.overridden:
        model = f"{fish(proposal.model.estimate)} (80% range {_range(proposal.model)})"
        follow = ", and the goal status and advice follow from it" if proposal.advice else ""
        reason = proposal.choices.reason
        yield Verdict(
            "warn",
            f"This is the manager's figure; the model gives {model}.",
            f"The range is the model's, moved in proportion{follow}."
            + (f" The reason: {reason}" if reason else ""),
        )


def _weeks(proposal: Proposal) -> Iterator[Section]:
    rows, weeks = weekly_rows(proposal.result), _details(proposal).weeks
    weeks = [week for week in weeks if ("best", week.label) in rows]
    if not weeks:
        return
    issued = {each.summary["week"]: issued_words(each) for each in proposal.earlier}
    if proposal.week:
        issued[proposal.week.label] = _figure(proposal)
    shown = weeks[-MOST_WEEKS:]
    others = [
        method
        for method in METHOD_NAMES
        if method not in ("best", "forecast") and any((method, w.label) in rows for w in shown)
    ]
    lines = []
    for week in shown[::-1]:
        label, day = week.label, week.as_of
        best, *rest = (rows.get((method, label)) for method in ("best", *others))
        lines.append(
            [
                label,
                f"{day.day} {day:%b}",
                issued.get(label, wording.UNKNOWN),
                fish(best.estimate if best else None),
                _range(best) if best else wording.UNKNOWN,
                *(fish(row.estimate if row else None) for row in rest),
            ]
        )
    header = [
        "Week",
        "As of",
        "Issued",
        "Model",
        "Its 80% range",
        *map(METHOD_NAMES.__getitem__, others),
    ]
    note = "The model's figures use each date's records as they now stand."
    note += " The single methods beside it are for comparison." if others else ""
    note += f" {_explanation(proposal)}" if proposal.overridden else ""
    title = "Week by week" if shown == weeks else f"The last {MOST_WEEKS} weeks"
    yield Section(title, [Table(header, lines, text_columns=2, note=note)])
