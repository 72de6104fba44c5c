"""Issued projections against the final runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean

from estimates import wording
from estimates.charts import Axis, Chart, Mark, Points, Rule
from estimates.data.calendar import LEAP_YEAR, Calendar
from estimates.data.harvest import fisheries_outside, harvest
from estimates.data.inputs import Inputs
from estimates.data.records import Run
from estimates.data.seasons import run_on_record, total_run
from estimates.data.stock import RUN_NAMES
from estimates.loading import stored_inputs
from estimates.report import Block, Paragraph, Section, Shown, Table
from publishing import published
from publishing.bulletin import issued_on
from publishing.bulletin.other import issued_words
from publishing.figures import PROJECTION
from publishing.models import Publication

TITLE = "Issued figures against final runs"
IN_TIME = timedelta(days=14)
UNFOLDED_LINES = 15
Finals = dict[tuple[str, int], float | None]
"""By what a figure is of, as a projection names it, and season."""


@dataclass(frozen=True)
class Case:
    publication: Publication
    final: float | None
    of_total_run: bool = False
    """A forecast of the total run, for a stock that projects only a part of it."""

    def miss(self, figure: float) -> float | None:
        return figure / self.final - 1 if self.final else None

    @property
    def held(self) -> bool:
        lower, upper = self.publication.lower or 0, self.publication.upper or 0
        return round(lower) <= round(self.final or 0) <= round(upper)


def sections(shown: Shown) -> Iterator[Section]:
    cases = _cases(shown)
    if not cases:
        return
    scored = [case for case in cases if case.final and in_time(case.publication)]
    blocks: list[Block] = [Paragraph(_verdict(scored))]
    blocks += [_chart(scored, shown.stock.calendar)] if len(scored) > 1 else []
    yield Section(TITLE, [*blocks, _table(cases)])


def in_time(publication: Publication) -> bool:
    """A figure issued or corrected long after its date may owe something to hindsight."""
    issued = publication.issued_date
    if publication.as_of is None:
        year = publication.year
        return year is not None and issued <= publication.stock.calendar.last_date(year)
    return issued - publication.as_of <= IN_TIME


def _cases(shown: Shown) -> list[Case]:
    """Of each week, the last revision that was issued in time; failing that, the last."""
    result, stock = shown.result, shown.stock
    replayed_on = result.as_of if shown.replayed else None
    weeks: dict[tuple[int, int], Publication] = {}
    for each in published.issued_by(stock, replayed_on).filter(analysis=PROJECTION):
        key = each.year or 0, each.week or 0
        if key not in weeks or in_time(each) or not in_time(weeks[key]):
            weeks[key] = each
    if not weeks:
        return []
    replayed = result.rows_by("final_run", "year")
    finals: Finals = {(result.details.what, int(r.by["year"])): r.estimate for r in replayed}
    kinds = ["runs"] if stock.projects == "total_run" else ["runs", "harvests", "stock_shares"]
    known = stored_inputs(stock, kinds).at(None, replayed_on)
    for run in known.records(Run):
        figures = {(name, run.year): getattr(run, column) for column, name in RUN_NAMES.items()}
        finals |= {key: figure for key, figure in figures.items() if figure is not None}
    in_order = sorted(weeks.values(), key=lambda each: (each.year or 0, each.stands_at))
    return [_case(each, finals, known) for each in reversed(in_order)]


def _case(publication: Publication, finals: Finals, known: Inputs) -> Case:
    """A figure is set only against a final figure of the same thing."""
    what, year = publication.summary["what"], publication.year or 0
    final = finals.get((what, year))
    of_a_part = what in RUN_NAMES.values() and what != RUN_NAMES["total_run"]
    if publication.summary["preseason"] and of_a_part:
        taken_off = _taken_off_the_forecast(publication)
        if taken_off is not None:
            run = total_run(known, year, final)
            return Case(publication, run and run - taken_off, of_total_run=True)
    return Case(publication, final)


def _taken_off_the_forecast(publication: Publication) -> float | None:
    """The catch by then that is no part of what is projected. None if it had no forecast."""
    snapshot = publication.results.only("publication", "inputs").get(analysis=PROJECTION).snapshot()
    records = {kind: snapshot["records"][kind] for kind in ("runs", "harvests")}
    inputs = Inputs.from_snapshot(snapshot | {"records": records})
    if not run_on_record(inputs, inputs.season).forecast:
        return None
    return harvest(inputs, fisheries_outside(inputs), inputs.season, publication.as_of).reported


def _verdict(scored: Sequence[Case]) -> str:
    if not scored:
        return "No figure that was issued in season has a final run to be judged by yet."
    issued, _ = _mean_misses(scored)
    held = sum(case.held for case in scored)
    words = (
        f"Over {wording.plural(len(scored), 'bulletin')}, the issued figure missed the final run "
        f"by {issued} on average, and its 80% range held the run in {held}."
    )
    if own := [case for case in scored if case.publication.reason]:
        issued, model = _mean_misses(own)
        words += (
            f" In the {len(own)} with a manager's own figure, that missed by {issued} "
            f"and the model's by {model}."
        )
    return words


def _mean_misses(cases: Sequence[Case]) -> tuple[str, str]:
    issued = fmean(abs(case.miss(case.publication.estimate) or 0) for case in cases)
    model = fmean(abs(case.miss(case.publication.model_estimate) or 0) for case in cases)
    return wording.percent(issued), wording.percent(model)


def _chart(scored: Sequence[Case], calendar: Calendar) -> Chart:
    """Every season on one calendar, with the preseason a week before the first bulletin."""
    dates = {
        each: calendar.date_of(LEAP_YEAR, calendar.day_in(each.year or 0, each.stands_at))
        for case in scored
        if (each := case.publication).week
    }
    preseason = min(dates.values(), default=calendar.first_date(LEAP_YEAR)) - timedelta(weeks=1)

    def points(cases: Sequence[Case], model: bool) -> Points:
        issued = [case.publication for case in cases]
        figures = [each.model_estimate if model else each.estimate for each in issued]
        return Points(
            [dates.get(each, preseason) for each in issued],
            [case.miss(figure) for case, figure in zip(cases, figures, strict=True)],
            "The model's, where another was issued" if model else "Issued",
            "past" if model else "accent",
            hollow=model,
            names=[f"{each.year}{', model' if model else ''}" for each in issued],
        )

    own = [case for case in scored if case.publication.reason]
    marks: list[Mark] = [Rule(y=0), *([points(own, True)] if own else []), points(scored, False)]
    misses = Axis("Above or below the final run", "percent")
    return Chart(TITLE, marks, Axis(kind="date"), misses, 200)


def _table(cases: Sequence[Case]) -> Table:
    lines = []
    for case in cases:
        each, miss = case.publication, case.miss(case.publication.estimate)
        lines.append(
            [
                str(each.year),
                each.summary["week"] or "Preseason",
                issued_on(each) + ("" if in_time(each) else " *"),
                issued_words(each),
                wording.fish_range(each.lower, each.upper),
                wording.fish(each.model_estimate),
                wording.count(case.final) + (" †" if case.of_total_run else ""),
                ("+" if miss and miss >= 0.005 else "") + wording.percent(miss),
            ]
        )
    header = ["Season", "Week", "Issued on", "Issued", "80% range", "Model", "Final run", "Miss"]
    notes = []
    if not all(in_time(case.publication) for case in cases):
        notes.append(f"* Over {IN_TIME.days} days after its date, so it is left out of the score.")
    if any(case.of_total_run for case in cases):
        notes.append("† The total run, which was forecast, less any catch taken off the forecast.")
    return Table(
        header,
        lines,
        "Every bulletin",
        text_columns=3,
        folded=len(lines) > UNFOLDED_LINES,
        note=" ".join(notes),
    )
