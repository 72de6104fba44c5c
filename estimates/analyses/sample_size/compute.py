"""The rows of `sample-size`."""

from dataclasses import replace

import numpy as np

from estimates.analyses.mark_recapture import tags_one_stock
from estimates.analyses.sample_size import verdicts
from estimates.analyses.sample_size.details import (
    Details,
    Pace,
    Plan,
    Samples,
    Scales,
    Summary,
)
from estimates.analyses.sample_size.pace import Progress, pace_curve, pace_date, progress
from estimates.analyses.sample_size.run_size import RunSize, expected_run, tagged_run
from estimates.analyses.sample_size.settings import SampleSizeSettings
from estimates.core import sample_size
from estimates.data.ages import is_full_age
from estimates.data.inputs import Inputs
from estimates.data.records import Sample
from estimates.data.tag_matching import read_study
from estimates.data.tag_study import Study
from estimates.data.tags_in_season import is_in_season, is_under_way
from estimates.notes import NoteType
from estimates.results import Findings, Row

PRECISIONS = (0.5, 0.25, 0.2, 0.15, 0.1, 0.05)
CURVE_POINTS = 40

RUN_SOURCE = NoteType("run-source", "The run is {source}.")
NO_RUN = NoteType(
    "no-run-to-plan-for", "", hint="Give the run that you expect, as run, to size a tagging study."
)
SAMPLES_USELESS = NoteType(
    "samples-useless", "These samples are too small for even ±100%.", severity="warning"
)


def compute(inputs: Inputs, settings: SampleSizeSettings) -> Findings:
    year = inputs.year or _newest_season(inputs)
    findings = Findings()
    plan = pace = scales_so_far = None
    run = RunSize(settings.run, "") if settings.run else None
    if year is not None:
        inputs = inputs.at(year, inputs.as_of)
        study = read_study(inputs, year).managed(inputs.stock)
        tagging = bool(study.marks) and tags_one_stock(inputs.stock, inputs.sites)
        over = tagging and not is_in_season(study)
        final = tagged_run(inputs, year) if over else None
        run = run or final or expected_run(inputs)
        if tagging:
            run = run or (None if is_under_way(study) else tagged_run(inputs, year))
            # A run that is given may be next year's, and says nothing of a finished season.
            judged_by = final if over else run
            pace = _pace(findings, inputs, study, judged_by, over, settings)
        scales_so_far = _scales_so_far(inputs, study)
    if run:
        findings.rows.insert(0, Row("run", run.fish))
        inspected = settings.inspected
        season = findings.row("inspected", sample="season")
        if season and season.estimate and not (settings.run or settings.marked or inspected):
            inspected = round(season.estimate) if season.estimate < run.fish - 1 else None
        plan = _plan(findings, run, replace(settings, inspected=inspected))
        if run.source:
            findings.notes.append(RUN_SOURCE(source=run.source))
    else:
        findings.notes.append(NO_RUN())
    scales = sample_size.scales_to_read(settings.margin, settings.level, settings.readable)
    findings.rows.append(Row("scales", scales))
    findings.details = Details(year, plan, pace, scales_so_far)
    return findings


def _newest_season(inputs: Inputs) -> int | None:
    """Of those with records that have begun: next year's forecast does not take over the page."""
    years = {record.year for table in inputs.tables.values() for record in table}
    current = inputs.calendar.season_near(inputs.now) if inputs.now else None
    return max((year for year in years if current is None or year <= current), default=None)


def _plan(findings: Findings, run_size: RunSize, settings: SampleSizeSettings) -> Plan:
    run, level = run_size.fish, settings.level
    marked, inspected = settings.marked, settings.inspected
    wanted = _samples(run, settings.precision, settings)
    needed = {"to_mark": wanted.to_mark, "to_inspect": wanted.to_inspect}
    findings.rows += [Row(name, fish) for name, fish in needed.items() if fish is not None]
    if marked and inspected:
        precision = sample_size.expected_precision(run, marked, inspected, level)
        findings.rows.append(Row("precision", precision))
        if precision is None:
            findings.notes.append(SAMPLES_USELESS())

    equal = sample_size.equal_samples(run, settings.precision, level)
    reach = [equal / 3, equal * 4, *([inspected] if inspected else [])]
    along = np.unique(np.geomspace(min(reach), max(reach), CURVE_POINTS).round().clip(1, run - 1))
    precisions = sorted({*PRECISIONS, settings.precision}, reverse=True)
    return Plan(
        run_source=run_size.source,
        marked=marked,
        inspected=inspected,
        options=[_samples(run, precision, settings) for precision in precisions],
        inspecting=along.tolist(),
        marking=[sample_size.other_sample(run, n, settings.precision, level) for n in along],
    )


def _samples(run: float, precision: float, settings: SampleSizeSettings) -> Samples:
    """Each sample from the other's given size, or two equal ones if neither is given."""
    if not (settings.marked or settings.inspected):
        equal = sample_size.equal_samples(run, precision, settings.level)
        return Samples(precision, equal, equal)
    to_mark, to_inspect = (
        sample_size.other_sample(run, other, precision, settings.level) if other else None
        for other in (settings.inspected, settings.marked)
    )
    return Samples(precision, to_mark, to_inspect)


def _pace(
    findings: Findings,
    inputs: Inputs,
    study: Study,
    run: RunSize | None,
    over: bool,
    settings: SampleSizeSettings,
) -> Pace:
    counts = study.experiment
    today = None if over else pace_date(inputs, study.year)
    marking, inspecting = (Progress(n, n) for n in (counts.marked, counts.inspected))
    if today:
        marking, inspecting = progress(inputs, study, today, run and run.fish)
    marked, inspected = marking.heading_for, inspecting.heading_for
    if today and settings.inspected:
        inspected = max(settings.inspected, counts.inspected)

    precision = needed = None
    if run and inspected and inspected < run.fish:
        needed = sample_size.other_sample(run.fish, inspected, settings.precision, settings.level)
        if marked is not None:
            precision = sample_size.expected_precision(run.fish, marked, inspected, settings.level)
    so_far, end = {"sample": "so far"}, {"sample": "season"}
    findings.rows += [
        Row("marked", counts.marked, so_far),
        Row("inspected", counts.inspected, so_far),
        Row("recaptured", counts.recaptured, so_far),
        Row("marked", marked, end),
        Row("inspected", inspected, end),
        Row("to_mark", needed, end),
        Row("precision", precision, end),
    ]
    if needed is None or marked is None:
        unjudged = verdicts.NO_RUN_TO_EXPECT if run is None else verdicts.TOO_EARLY
        verdict = unjudged() if today else verdicts.PRECISION_UNKNOWN()
    elif today:
        verdict = verdicts.of_pace(precision, settings.precision, marked, needed, counts.marked)
    else:
        verdict = verdicts.of_finished_season(precision, settings.precision, marked, needed)
    findings.notes.append(verdict)
    if today is None:
        return Pace(study.size_class, verdict, None)
    findings.as_of, findings.summary = today, Summary(verdict, today)
    return Pace(study.size_class, verdict, pace_curve(study, today, marking, needed))


def _scales_so_far(inputs: Inputs, study: Study) -> Scales | None:
    """Of the season's samples, once some have been read."""
    samples = inputs.records(Sample, study.year)
    aged = sum(fish.count for fish in samples if is_full_age(fish.age))
    return Scales(sum(fish.count for fish in samples), aged) if aged else None
