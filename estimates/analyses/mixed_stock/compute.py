"""The stocks' shares of a season's catch, from its own tagging or predicted from another's."""

from collections.abc import Sequence

from estimates.analyses.mixed_stock import checks, notes, shares
from estimates.analyses.mixed_stock.details import MixedStockDetails
from estimates.analyses.mixed_stock.fitting import Fit
from estimates.analyses.mixed_stock.settings import MixedStockSettings
from estimates.analyses.mixed_stock.tagging import read_tagging, tagged_releases
from estimates.analyses.mixed_stock.terminal_runs import known_catch, read_terminals, unit_runs
from estimates.analysis import ListedSite
from estimates.core import mixed_stock
from estimates.core.errors import CannotEstimateError
from estimates.data.inputs import Inputs
from estimates.data.records import TagRecovery
from estimates.data.whose_fish import about_tags
from estimates.results import Findings, Row


def compute(inputs: Inputs, settings: MixedStockSettings) -> Findings:
    if not has_units(inputs.sites):
        raise CannotEstimateError("It needs recapture sites in at least two units (stock groups).")
    of_others = list(about_tags(inputs, counted_at=()))  # other stocks are what it estimates
    inputs = inputs.of_all_fish
    fit = Fit(read_tagging(inputs, _tagging_year(inputs, settings)), settings)
    tagging = fit.tagging
    findings = Findings(notes=[*tagging.notes, *fit.cautions(), *of_others])
    if tagging.year == inputs.season:
        _add_observed(inputs, fit, findings)
    else:
        _add_predicted(inputs, fit, findings)
    findings.rows += [*shares.vulnerability_rows(fit), *checks.mortality_rows(fit)]
    checks.add_reporting(fit, findings)
    if names := [
        s.name for s in tagging.release_sites if not known_catch(inputs, s, inputs.season)
    ]:
        findings.notes.append(notes.SHARES_ONLY(sites=names))
    findings.details = MixedStockDetails(
        tagging_year=tagging.year,
        release_sites=[site.slug for site in tagging.release_sites],
        inspected=mixed_stock.pooled_reporting(tagging.experiment) is not None,
        mean_releases=checks.mean_releases(inputs.calendar, tagging.year, findings),
    )
    return findings


def _tagging_year(inputs: Inputs, settings: MixedStockSettings) -> int:
    if settings.tagging_year is None and tagged_releases(inputs, inputs.season):
        return inputs.season
    recovered = {recovery.year for recovery in inputs.records(TagRecovery)}
    years = sorted(year for year in recovered if tagged_releases(inputs, year))
    if not years:
        raise CannotEstimateError("It needs a year in which fish were tagged and tags reported.")
    if settings.tagging_year is None:
        return max((year for year in years if year < inputs.season), default=years[0])
    if settings.tagging_year not in years:
        raise CannotEstimateError(f"Fish were tagged in {', '.join(map(str, years))} only.")
    return settings.tagging_year


def _add_observed(inputs: Inputs, fit: Fit, findings: Findings) -> None:
    tagging, experiment = fit.tagging, fit.tagging.experiment
    findings.rows += shares.composition_rows(inputs, fit, fit.of("share"), tagging.unknown_units)
    if tagging.unknown_units:
        findings.notes.append(notes.SHARES_UNKNOWN(units=tagging.unknown_units))
    reported = (experiment.reported * ~experiment.downstream) @ experiment.membership
    for i, site in enumerate(tagging.release_sites):
        findings.rows.append(Row("released", experiment.released[i], {"release_site": site.slug}))
        findings.rows += [
            Row(
                "tags_reported",
                reported[i, tagging.units.index(unit)],
                {"release_site": site.slug, "unit": unit},
            )
            for unit in tagging.home_units
        ]
    findings.rows += [Row("run", n, {"unit": u}) for u, n in unit_runs(tagging.terminals).items()]
    findings.rows += shares.sensitivity_rows(fit)
    checks.add_timing(inputs, fit, findings)


def _add_predicted(inputs: Inputs, fit: Fit, findings: Findings) -> None:
    tagging, terminals = fit.tagging, read_terminals(inputs, inputs.season)
    runs = unit_runs(terminals)
    sizes, vulnerability = shares.run_sizes(fit, runs), shares.vulnerability(fit)
    if not (vulnerability.estimate @ sizes > 0).all():
        raise CannotEstimateError(
            f"No fish were tagged in {inputs.season}, and a prediction needs the units' harvests "
            "and escapements for that year."
        )
    missing = [unit for unit in tagging.home_units if unit not in runs]
    predicted = vulnerability.through(lambda each: mixed_stock.predicted_share(each, sizes))
    findings.rows += shares.composition_rows(
        inputs, fit, predicted, missing + tagging.unknown_units
    )
    findings.rows += [Row("run", size, {"unit": unit}) for unit, size in runs.items()]
    findings.notes.insert(0, notes.PREDICTED(tagging_year=tagging.year, year=inputs.season))
    if unknown := missing + tagging.unknown_units:
        findings.notes.append(notes.UNITS_LEFT_OUT(units=unknown))
    partial = [
        now.site.name
        for then, now in zip(tagging.terminals, terminals, strict=True)
        if now.unit in runs
        and not now.downstream
        and ((then.harvest and now.harvest is None) or (then.escapement and now.escapement is None))
    ]
    if partial:
        findings.notes.append(notes.RUNS_UNDERSTATED(sites=partial))


def has_units(sites: Sequence[ListedSite]) -> bool:
    return len({site.unit for site in sites if site.unit and "recapture" in site.roles}) > 1
