"""The Track record page."""

from collections.abc import Sequence

from scipy.special import bdtr, bdtrc

from estimates import wording
from estimates.analyses.hindcast.details import DateDetails, HindcastDetails, MethodComparison
from estimates.analyses.hindcast.replay import AGAINST_TOTAL
from estimates.charts import Axis, Chart, Line, Points, Rule
from estimates.charts.marks import Tone
from estimates.pages.projection import METHOD_NAMES
from estimates.pages.river_record import river_sections
from estimates.report import Figure, Report, Section, Shown, Table, Verdict
from estimates.results import Result, Row

TONES: dict[str, Tone] = {
    "best": "main",
    "forecast": "past",
    "regression": "accent",
    "timing": "second",
    "mark-recapture": "third",
}
# Errors above this multiple of the forecast's would flatten every other line on the chart.
HIGHEST_SHOWN = 4
FEWEST_SEASONS = 3


class TrackRecord:
    """A hindcast's rows, quick to look up."""

    def __init__(self, result: Result[HindcastDetails]) -> None:
        self.details = result.details
        self.dates = result.details.dates
        self.finals = {
            int(r.by["year"]): r.estimate or 0 for r in result.rows_by("final_run", "year")
        }
        self.best = {
            (int(row.by["year"]), str(row.by["date"])): row
            for row in result.rows_by("run", "year", "date", "method")
            if row.by["method"] == "best"
        }
        self._figures = {
            (row.quantity, row.by["method"], row.by.get("date")): row.estimate
            for row in result.rows
            if "year" not in row.by and "method" in row.by
        }
        self.methods = [name for name in METHOD_NAMES if self.figure("cases", name)]
        self.on = {each.date: each.on for each in self.dates}
        self.outcomes = {each.date: each.outcomes for each in self.dates}
        self.has_season = self.dates[0].usual_share is not None

    def figure(self, quantity: str, method: str, when: str | None = None) -> float | None:
        return self._figures.get((quantity, method, when))

    def seasons(self, method: str, when: str) -> int:
        return round(self.figure("cases", method, when) or 0)

    def nearest(self, share: float) -> DateDetails:
        return min(self.dates, key=lambda each: abs((each.usual_share or 0) - share))

    def name(self, when: str) -> str:
        return wording.day(self.on[when]) if self.has_season else "Preseason"


def page(shown: Shown[HindcastDetails]) -> Report:
    record = TrackRecord(shown.result)
    middle = record.nearest(0.5)
    when, years = middle.date, list(record.finals)
    error = wording.percent(record.figure("mape", "best", when))
    moment = "Before the season"
    if record.has_season:
        share = wording.percent(middle.usual_share)
        moment = f"On {record.name(when)}, with {share} of the run usually past"
    totals = any(note.type == AGAINST_TOTAL for note in shown.result.typed_notes)
    against = (
        f"{record.details.what}, or for an issued forecast the total run"
        if totals
        else record.details.what
    )
    by_date = [_error_by_date(record), _coverage_by_date(record)] if len(record.dates) > 1 else []
    return Report(
        headline=f"{moment}, the projection has been off by {error} on average",
        lede=(
            f"{wording.plural(len(years), 'past season')}, {years[0]} to {years[-1]}, replayed "
            f"from what was known at the time and set against the final {against}."
        ),
        figures=_figures(record, when),
        sections=[
            Section("How it compares", [_calibration(record), *_verdicts(record)]),
            *by_date,
            *_seasons(record),
            *river_sections(shown),
            Section("In figures", _tables(record)),
        ],
    )


def _figures(record: TrackRecord, when: str) -> list[Figure]:
    stages = dict.fromkeys(record.nearest(share).date for share in (0.15, 0.5, 0.9))
    figures = [
        Figure(
            record.name(each), wording.percent(record.figure("mape", "best", each)), "average error"
        )
        for each in stages
    ]
    if not record.has_season and (issued := record.seasons("forecast", when)) < len(record.finals):
        error = wording.percent(record.figure("mape", "forecast", when))
        figures.append(Figure("Issued forecasts", error, f"average error in {issued} seasons"))
    held = wording.percent(record.figure("coverage_80", "best"))
    bias = record.figure("bias", "best", when) or 0
    return [
        *figures,
        Figure("80% range held", held, "over all dates"),
        Figure("Bias", _signed(bias), record.name(when)),
    ]


def _calibration(record: TrackRecord) -> Verdict:
    """One season's dates are not independent, so the test counts each season once."""
    seasons, held = len(record.finals), record.figure("coverage_80", "best") or 0
    hits = round(held * seasons)
    text = (
        f"The 80% range held the final run {wording.percent(held)} of the time, and the 95% range "
        f"{wording.percent(record.figure('coverage_95', 'best'))}."
    )
    wide_hits = round((record.figure("coverage_95", "best") or 0) * seasons)
    if min(bdtr(hits, seasons, 0.8), bdtr(wide_hits, seasons, 0.95)) < 0.05:
        return Verdict("warn", "The ranges have been too narrow.", f"{text} Allow for more error.")
    if bdtrc(hits - 1, seasons, 0.8) < 0.05:
        return Verdict("plain", "The ranges have been wider than needed.", text)
    if seasons < 10:
        return Verdict("plain", "Too few seasons to judge the ranges.", text)
    return Verdict("good", "The ranges have been honest.", text)


def _verdicts(record: TrackRecord) -> list[Verdict]:
    comparisons = record.details.comparisons
    return [_verdict(record, comparison) for comparison in comparisons if record.has_season]


def _verdict(record: TrackRecord, comparison: MethodComparison) -> Verdict:
    name = METHOD_NAMES[comparison.method].lower()
    ratio = comparison.best_score / max(comparison.score, 1e-9)
    text = (
        f"Off by {wording.percent(comparison.best_mape)} on average, against "
        f"{wording.percent(comparison.mape)} for the {name} method."
    )
    if lost := [record.name(when) for when in comparison.dates_lost]:
        listed = ", ".join(lost) if len(lost) <= 4 else f"{len(lost)} of {len(record.dates)} dates"
        text += f" That method did better on {listed}."
    evidence = (
        f"Quantile score {comparison.best_score:.3f} against {comparison.score:.3f} (lower is "
        f"better), on the {comparison.cases:,} projections that both made."
    )
    if comparison.cases < FEWEST_SEASONS * len(record.dates):
        return Verdict("plain", f"Too few seasons to rank the {name} method.", text, evidence)
    if ratio < 0.95:
        return Verdict("good", f"Better than the {name} method.", text, evidence)
    if ratio > 1.05:
        return Verdict("warn", f"Worse than the {name} method.", text, evidence)
    return Verdict("plain", f"About as good as the {name} method.", text, evidence)


def _lines(record: TrackRecord, quantity: str, highest: float = 1) -> list[Line]:
    dates = [each.date for each in record.dates]
    lines = []
    for method in reversed(record.methods):
        figures = [
            record.figure(quantity, method, when)
            if method == "best" or record.seasons(method, when) >= FEWEST_SEASONS
            else None
            for when in dates
        ]
        if not any(figure is not None for figure in figures):
            continue
        lines.append(
            Line(
                [record.on[when] for when in dates],
                [None if figure is None or figure > highest else figure for figure in figures],
                METHOD_NAMES[method],
                TONES[method],
                dashed=method in ("forecast", "timing"),
                thin=method != "best",
            )
        )
    return lines


def _error_by_date(record: TrackRecord) -> Section:
    highest = max(1, HIGHEST_SHOWN * (record.figure("mape", "best") or 0))
    chart = Chart(
        "Average error of each method by date",
        _lines(record, "mape", highest),
        x=Axis(kind="date"),
        y=Axis("Average error", "percent"),
    )
    text = "Lower is better."
    errors = (record.figure("mape", m, d.date) for m in record.methods for d in record.dates)
    if any((error or 0) > highest for error in errors):
        text += f" Errors over {wording.percent(highest)} are left to the table."
    return Section("Error by date", [chart], text, half=True)


def _coverage_by_date(record: TrackRecord) -> Section:
    chart = Chart(
        "How often each method's 80% range held the final run, by date",
        [*_lines(record, "coverage_80"), Rule("Aim", y=0.8, tone="goal")],
        x=Axis(kind="date"),
        y=Axis("Seasons in range", "percent", maximum=1),
    )
    return Section("How often the 80% range held", [chart], "Closer to 80% is better.", half=True)


def _seasons(record: TrackRecord) -> list[Section]:
    """Halfway through the run, and then early and late side by side."""
    stages = list(dict.fromkeys(record.nearest(share).date for share in (0.5, 0.15, 0.9)))
    return [
        Section(
            f"Each season on {record.name(when)}" if record.has_season else "Each season",
            [_seasons_chart(record, when)],
            "" if place else "A hollow point is a season whose final run fell outside the range.",
            half=place > 0 and len(stages) == 3,
        )
        for place, when in enumerate(stages)
    ]


def _seasons_chart(record: TrackRecord, when: str) -> Chart:
    outcomes = record.outcomes[when]
    rows = {year: record.best[year, when] for year in outcomes}
    missed = [year for year, row in rows.items() if not _holds(row, outcomes[year])]

    def points(years: Sequence[int], label: str, hollow: bool) -> Points:
        lower, median, upper = (
            [_at(rows[y], level) for y in years] for level in ("0.1", "0.5", "0.9")
        )
        return Points(years, median, label, "main", hollow, lower, upper)

    years = range(min(record.finals), max(record.finals) + 1)
    marks: list[Line | Points] = [
        Line(years, [outcomes.get(year) for year in years], "Final run", "accent"),
        points([year for year in rows if year not in missed], "Projection and 80% range", False),
        points(missed, "Range missed", True),
    ]
    title = f"Each season's projection against its final run, {record.name(when)}"
    return Chart(title, [mark for mark in marks if mark.x], x=Axis(kind="year"), y=Axis("Fish"))


def _tables(record: TrackRecord) -> list[Table]:
    names = [METHOD_NAMES[method] for method in record.methods]
    dates = [each.date for each in record.dates]

    def by_method(quantity: str, caption: str, folded: bool = True) -> Table:
        show = _signed if quantity == "bias" else wording.percent

        def cell(method: str, when: str) -> str:
            seasons = record.seasons(method, when)
            fewer = f" ({seasons})" if 0 < seasons < len(record.finals) else ""
            return show(record.figure(quantity, method, when)) + fewer

        rows = [
            [
                record.name(each.date),
                wording.percent(each.usual_share),
                *(cell(method, each.date) for method in record.methods),
            ]
            for each in record.dates
        ]
        total = ["All dates", "", *(show(record.figure(quantity, m)) for m in record.methods)]
        cells = [text for row in rows for text in row[2:]]
        note = "A dash: the method had too little to go on. " if wording.UNKNOWN in cells else ""
        if any(
            0 < record.seasons(m, d) < len(record.finals) for m in record.methods for d in dates
        ):
            note += "In brackets: its seasons, where fewer than all."
        return Table(
            ["Date", "Usually past", *names], rows, caption, total, folded=folded, note=note
        )

    def projected(year: int, when: str) -> str:
        row = record.best.get((year, when))
        if row is None:
            return wording.UNKNOWN
        outcome = record.outcomes[when].get(year)
        return wording.fish(row.estimate) + ("*" if outcome and not _holds(row, outcome) else "")

    seasons = [
        [
            str(year),
            wording.fish(record.outcomes[dates[-1]].get(year, final)),
            *(projected(year, when) for when in dates),
        ]
        for year, final in reversed(record.finals.items())
    ]
    return [
        by_method("mape", "Average error", folded=False),
        by_method("coverage_80", "How often the 80% range held the final run"),
        by_method("bias", "Lean: how far projections ran high (+) or low (−)"),
        Table(
            ["Season", "Final run", *map(record.name, dates)],
            seasons,
            "Every season's projection, date by date",
            folded=True,
            note="* The final run fell outside the 80% range.",
        ),
    ]


def _at(row: Row, level: str) -> float:
    return (row.quantiles or {}).get(level) or 0


def _holds(row: Row, final: float) -> bool:
    return round(_at(row, "0.1")) <= round(final) <= round(_at(row, "0.9"))


def _signed(share: float | None) -> str:
    return ("+" if round(100 * (share or 0)) > 0 else "") + wording.percent(share)
