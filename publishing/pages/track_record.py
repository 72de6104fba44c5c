"""Issued projections against the final runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean

from estimates import wording
from estimates.charts import Axis, Chart, Mark, Points, Rule
from estimates.pages.final_runs import final_runs
from estimates.report import Block, Paragraph, Section, Shown, Table
from publishing.bulletin import issued_on
from publishing.bulletin.other import issued_words
from publishing.figures import PROJECTION
from publishing.models import Publication

TITLE = "Issued figures against final runs"
IN_TIME = timedelta(days=14)
UNFOLDED_LINES = 15


@dataclass(frozen=True)
class Case:
    publication: Publication
    final: float | None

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
    blocks += [_chart(scored)] if len(scored) > 1 else []
    yield Section(TITLE, [*blocks, _table(cases)])


def in_time(publication: Publication) -> bool:
    """A figure issued or corrected long after its date may owe something to hindsight."""
    issued = publication.published_at.date()
    if publication.as_of is None:
        return issued.year <= (publication.year or 0)
    return issued - publication.as_of <= IN_TIME


def _cases(shown: Shown) -> list[Case]:
    """Of each week, the last revision that was issued in time; failing that, the last."""
    weeks: dict[tuple[int, int], Publication] = {}
    for each in shown.stock.publications.filter(analysis=PROJECTION):
        key = each.year or 0, each.week or 0
        if key not in weeks or in_time(each) or not in_time(weeks[key]):
            weeks[key] = each
    # A run is set only against a projection of the same thing.
    result, stock = shown.result, shown.stock
    replayed = result.rows_by("final_run", "year")
    finals = {(result.details["what"], row.by["year"]): row.estimate for row in replayed}
    for (_, year), run in final_runs([stock], [year for year, _ in weeks]).items():
        if year and run is not None:
            finals[stock.get_projects_display().lower(), year] = run
    return [
        Case(weeks[key], finals.get((weeks[key].summary["what"], key[0])))
        for key in sorted(weeks, reverse=True)
    ]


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


def _chart(scored: Sequence[Case]) -> Chart:
    """Every season on one calendar, with the preseason a week before the first bulletin."""
    first = min((case.publication.week for case in scored if case.publication.week), default=2)

    def points(cases: Sequence[Case], model: bool) -> Points:
        issued = [case.publication for case in cases]
        figures = [each.model_estimate if model else each.estimate for each in issued]
        return Points(
            [each.week or first - 1 for each in issued],
            [case.miss(figure) for case, figure in zip(cases, figures, strict=True)],
            "The model's, where another was issued" if model else "Issued",
            "past" if model else "accent",
            hollow=model,
            names=[f"{each.year}{', model' if model else ''}" for each in issued],
        )

    own = [case for case in scored if case.publication.reason]
    marks: list[Mark] = [Rule(y=0), *([points(own, True)] if own else []), points(scored, False)]
    weeks = Axis("Week of the year", "year")  # whole numbers, as years are
    return Chart(TITLE, marks, weeks, Axis("Above or below the final run", "percent"), 200)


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
                wording.count(case.final),
                ("+" if miss and miss >= 0.005 else "") + wording.percent(miss),
            ]
        )
    header = ["Season", "Week", "Issued on", "Issued", "80% range", "Model", "Final run", "Miss"]
    late = f"* Over {IN_TIME.days} days after its date, so it is left out of the score."
    return Table(
        header,
        lines,
        "Every bulletin",
        text_columns=3,
        folded=len(lines) > UNFOLDED_LINES,
        note="" if all(in_time(case.publication) for case in cases) else late,
    )
