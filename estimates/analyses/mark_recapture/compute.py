"""The rows, tests and notes of `mark-recapture`."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtri

from estimates.analyses.mark_recapture import chart_series
from estimates.analyses.mark_recapture.assumptions import (
    Assumptions,
    check_selectivity,
    selectivity_tests,
)
from estimates.analyses.mark_recapture.closed import (
    ClassEstimate,
    SeasonEstimate,
    choose_classes,
    estimate_season,
    generator,
)
from estimates.analyses.mark_recapture.details import (
    Details,
    Evidence,
    Occasions,
    Selection,
    SizeClass,
    Week,
)
from estimates.analyses.mark_recapture.notes import (
    CAPTURE_MODEL,
    CENSORED,
    FEW_MEASURED,
    HARVEST_ABOVE_ESTIMATE,
    NO_UPPER_BOUND,
    RUNS_LOW,
    UNDER_WAY,
    UNDER_WAY_WITH_WEEKS,
    about_class,
)
from estimates.analyses.mark_recapture.open_population import estimate_open
from estimates.analyses.mark_recapture.settings import MarkRecaptureSettings
from estimates.analyses.mark_recapture.upstream_harvest import upstream_harvest
from estimates.analyses.mark_recapture.verdicts import verdict
from estimates.core import jolly_seber
from estimates.core.consistency import Comparison
from estimates.core.petersen import ENOUGH_RECAPTURES, Abundance, total
from estimates.data.inputs import Inputs
from estimates.data.tag_matching import read_study
from estimates.data.tag_study import Study
from estimates.data.tags_in_season import (
    TaggedSeasons,
    in_season_sample,
    is_under_way,
)
from estimates.data.whose_fish import about_tags
from estimates.notes import Note, distinct
from estimates.results import By, Findings, Row, Test


def compute(inputs: Inputs, settings: MarkRecaptureSettings) -> Findings:
    findings = _findings(inputs, settings)
    findings.notes += about_tags(inputs, counted_at=inputs.sites_with("marking"))
    return findings


def _findings(inputs: Inputs, settings: MarkRecaptureSettings) -> Findings:
    study = read_study(inputs, inputs.season)
    if settings.method == "jolly-seber":
        return _open_findings(inputs, study, settings)
    season = estimate_season(inputs.stock, study, settings)
    findings = _closed_findings(season, settings.level)
    weeks = _add_weeks(findings.rows, inputs, study, settings.level)
    under_way = is_under_way(study)
    findings.details = _details(season, weeks, under_way)
    if under_way:
        findings.notes.append(UNDER_WAY_WITH_WEEKS() if weeks else UNDER_WAY())
    return findings


def _row(quantity: str, abundance: Abundance | None, by: By, level: float) -> Row:
    if abundance is None:
        return Row(quantity, None, by)
    return Row(quantity, abundance.estimate, by, abundance.se, *abundance.interval(level), level)


def _tests(tests: Mapping[str, Comparison], by: By) -> list[Test]:
    return [Test(name, test.statistic, test.p, test.df, by) for name, test in tests.items()]


def _sum(parts: Sequence[Abundance | None]) -> Abundance | None:
    return total([part for part in parts if part]) if all(parts) else None


def _closed_findings(season: SeasonEstimate, level: float) -> Findings:
    findings = Findings(notes=list(season.notes))
    classes, studies = season.classes, [estimate.study for estimate in season.classes]
    for estimate in classes:
        name = estimate.study.size_class
        by = {"size_class": name} if name else {}
        findings.rows += _main_rows([estimate], by, level) + _strata_rows(estimate, by, level)
        findings.notes += _cautions(estimate)
        if estimate.assumptions:
            findings.tests += _tests(estimate.assumptions.tests(), by)
        if estimate.time_strata and (fit := estimate.time_strata.fit.goodness_of_fit):
            findings.tests += _tests({"stratified_fit": fit}, by)
    if studies[0].size_class:
        findings.rows += _main_rows(classes, {}, level)
    if len(classes) > 1:
        findings.tests += _tests(selectivity_tests(*check_selectivity(studies)), {})
    if models := season.length_models:
        for name, model in models.fits.items():
            findings.rows.append(Row("model_abundance", model.abundance, {"model": name}, model.se))
            findings.rows.append(Row("aic", model.aic, {"model": name}))
        findings.notes.append(CAPTURE_MODEL(model=models.chosen))
        if models.share_measured < 0.9:
            findings.notes.append(FEW_MEASURED(share=models.share_measured))
    return findings


def _main_rows(classes: Sequence[ClassEstimate], by: By, level: float) -> list[Row]:
    counts = [estimate.study.experiment for estimate in classes]
    abundance = total([estimate.abundance for estimate in classes])
    estimators = {estimate.estimator for estimate in classes}
    rows = [
        Row("marked", sum(one.marked for one in counts), by),
        Row("censored", sum(one.released - one.marked for one in counts), by),
        Row("inspected", sum(one.inspected for one in counts), by),
        Row("recaptured", sum(one.recaptured for one in counts), by),
        _row("abundance", abundance, by, level),
    ]
    if not estimators & {"darroch", "huggins"}:
        rows.append(Row("bias", abundance.bias, by))
    if estimators != {"chapman"} and (pooled := _sum([estimate.pooled for estimate in classes])):
        rows.append(_row("pooled_abundance", pooled, by, level))
    harvest = _sum([estimate.harvest for estimate in classes])
    if harvest is None or harvest.estimate:
        rows.append(_row("upstream_harvest", harvest, by, level))
    return [*rows, _row("escapement", _sum([one.escapement for one in classes]), by, level)]


def _strata_rows(estimate: ClassEstimate, by: By, level: float) -> list[Row]:
    rows = [
        _row("stratum_abundance", part.abundance, {**by, "stratum": part.label}, level)
        for part in estimate.length_strata
    ]
    if strata := estimate.time_strata:
        sizes = zip(strata.labels, strata.fit.strata, strata.fit.strata_se, strict=True)
        rows += [
            _with_se("stratum_abundance", n, se, {**by, "stratum": s}, level) for s, n, se in sizes
        ]
    return rows


def _with_se(quantity: str, size: float, se: float, by: By, level: float) -> Row:
    """A number of fish, with an interval that is symmetric in logs."""
    if not (size > 0 and se >= 0):
        return Row(quantity, size, by, se)
    factor = np.exp(ndtri((1 + level) / 2) * np.sqrt(np.log1p((se / size) ** 2)))
    return Row(quantity, size, by, se, size / factor, size * factor, level)


def _cautions(estimate: ClassEstimate) -> list[Note]:
    study = estimate.study
    notes = [
        CENSORED(found=round(loss.found), site=study.sites[site].name, tags=loss.tags)
        for site, loss in study.censored.items()
    ]
    recaptured = study.experiment.recaptured
    if not estimate.abundance.bounded:
        notes.append(NO_UPPER_BOUND())
    elif estimate.estimator != "share" and recaptured < ENOUGH_RECAPTURES:
        notes.append(RUNS_LOW(recaptured=round(recaptured)))
    if estimate.harvest and estimate.harvest.estimate > estimate.abundance.estimate:
        notes.append(HARVEST_ABOVE_ESTIMATE())
    on_estimator = verdict(estimate)
    stratified = estimate.estimator in ("darroch", "length-strata")
    if stratified or on_estimator.severity == "serious" or estimate.obstacle:
        notes.append(on_estimator)
    return [about_class(study, note) for note in notes]


def _details(season: SeasonEstimate, weeks: list[Week], under_way: bool) -> Details:
    classes, studies = season.classes, [estimate.study for estimate in season.classes]
    return Details(
        distribution=chart_series.distribution(total([one.abundance for one in classes])),
        classes=[_size_class(estimate) for estimate in classes],
        lengths=chart_series.length_curves(studies),
        travel=chart_series.travel_times(studies),
        capture=season.length_models.curves if season.length_models else None,
        weeks=weeks,
        under_way=under_way,
    )


def _size_class(estimate: ClassEstimate) -> SizeClass:
    enough = estimate.study.experiment.recaptured >= ENOUGH_RECAPTURES
    return SizeClass(
        name=estimate.study.size_class,
        estimator=estimate.estimator,
        verdict=about_class(estimate.study, verdict(estimate)),
        distribution=chart_series.distribution(estimate.abundance),
        resampled=enough and estimate.estimator not in ("darroch", "huggins"),
        evidence=_evidence(estimate.assumptions) if estimate.assumptions else None,
    )


def _evidence(assumptions: Assumptions) -> Evidence:
    length, sex = assumptions.length, assumptions.sex
    selection = [
        Selection("length", length.first_selective, length.second_selective),
        Selection("sex", sex.first_selective, sex.second_selective),
    ]
    table = chart_series.release_by_recovery(assumptions.table)
    return Evidence(table, selection, assumptions.events)


def _add_weeks(rows: list[Row], inputs: Inputs, study: Study, level: float) -> list[Week]:
    """The estimate as it stood at the end of each week of inspections."""
    days = [row.day for row in in_season_sample(study) if row.day]
    if not days:
        return []
    weeks = inputs.stock.weeks_between(min(days), max(days))
    ends = [min(week.end, inputs.as_of or week.end) for week in weeks]
    series = []
    for week, passed in zip(
        weeks, TaggedSeasons(inputs).fish_passed(inputs.season, ends), strict=True
    ):
        if passed:
            interval = passed.passage.interval(level)
            by = {"week": week.label}
            rows.append(Row("passed", passed.abundance, by, passed.se, *interval, level))
            counts = passed.passage
            series.append(
                Week(
                    label=week.label,
                    through=passed.through,
                    size_class=passed.size_class,
                    marked=counts.marked,
                    in_transit=counts.in_transit,
                    inspected=counts.inspected,
                    recaptured=counts.recaptured,
                    travel_days=counts.travel_days,
                )
            )
    return series


def _open_findings(inputs: Inputs, study: Study, settings: MarkRecaptureSettings) -> Findings:
    notes, level = list(study.notes), settings.level
    names = settings.size_classes and choose_classes(
        inputs.stock, study, settings.size_classes, notes
    )
    studies = [study.of_class(name) for name in names or [""]]
    rng = generator(settings, "jolly-seber")
    found = estimate_open(studies, settings.occasions, settings.replicates, rng)
    replicates = len(found.escapement.replicates)
    harvest = _sum([upstream_harvest(one, replicates, rng, notes) for one in studies])
    rows = [
        _row("abundance", found.escapement, {}, level),
        _row("escapement", harvest and found.escapement.less(harvest), {}, level),
    ]
    counts, fit = found.counts, found.fit
    sizes, errors = fit.abundance.copy(), fit.abundance_se.copy()
    sizes[0], errors[0] = jolly_seber.first_abundance(counts)
    errors[1:][counts.missed[1:] == 0] = np.nan
    for at in range(len(found.occasions)):
        by = {"occasion": at + 1}
        rows += [
            Row("inspected", counts.caught[at], by),
            Row("recaptured", counts.marked[at], by),
            Row("released", counts.released[at], by),
        ]
        estimated = [
            _with_se("abundance", sizes[at], errors[at], by, level),
            Row("marks_at_large", fit.marks[at], by, fit.marks_se[at]),
            Row("survival", fit.survival[at], by, fit.survival_se[at]),
            Row("recruits", fit.recruits[at], by, fit.recruits_se[at]),
        ]
        rows += [row for row in estimated if row.estimate is not None and np.isfinite(row.estimate)]
    details = Details(
        chart_series.distribution(found.escapement),
        occasions=Occasions(found.occasions, found.recaptures.tolist()),
    )
    return Findings(rows, notes=distinct(notes + found.notes), details=details)
