"""The weir analysis: each weir's rows, and what its page draws."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from estimates import wording
from estimates.analyses.mark_recapture import tagging_escapement
from estimates.analyses.weir import history
from estimates.analyses.weir import notes as say
from estimates.analyses.weir.details import Gap, SeasonLine, Weir, WeirDetails
from estimates.analyses.weir.past_timing import by_past_timing
from estimates.analyses.weir.settings import WeirSettings
from estimates.core.errors import CannotEstimateError
from estimates.data.amounts import NO_FISH, Amount
from estimates.data.escapement import WeirSeason, combined_escapement, spawner_weirs, weir_season
from estimates.data.harvest import fisheries_above, harvest
from estimates.data.inputs import Inputs
from estimates.data.passage import season_figure, season_jacks
from estimates.data.records import TagRecovery, TagRelease, WeirCount
from estimates.data.series import WHY, same_fish, weirs_added
from estimates.data.site_choice import chosen_sites
from estimates.data.stock import Site
from estimates.data.whose_fish import whose_fish
from estimates.notes import Note
from estimates.results import Findings, Row

QUARTILES = (25, 50, 75)


def compute(inputs: Inputs, settings: WeirSettings) -> Findings:
    year, level = inputs.season, settings.level
    counting = {record.site for record in inputs.records(WeirCount, year)}
    sites = chosen_sites(inputs, settings.sites) or [s for s in inputs.sites if s in counting]
    found = [weir for site in sites if (weir := _season(inputs, site, year, settings))]
    if not found:
        by_then = f" by {wording.day(inputs.as_of)}" if inputs.as_of else ""
        raise CannotEstimateError(f"There are no weir counts for {year}{by_then}.")
    if settings.method == "jolly-seber":
        found = [weir for weir in found if not weir.on_their_way]
    if settings.method == "jolly-seber" and len(found) != 1:
        raise CannotEstimateError("Jolly-Seber stands in for one weir: name it in sites.")

    findings, weirs, details = Findings(), [], []
    notes_by_site: dict[Site, list[Note]] = {}
    for weir in found:
        notes = notes_by_site[weir.site] = []
        weir, refusal = _by_method(inputs, weir, settings, notes)
        seasons = _every_season(inputs, weir.site, settings) | {year: weir}
        factors = {} if weir.on_their_way else history.expansion_factors(inputs, seasons, level)
        doubt = None if settings.method == "jolly-seber" else say.tag_total_note(inputs, weir)
        notes += filter(None, [refusal, *say.season_notes(weir, settings), doubt])
        findings.rows += _site_rows(inputs, weir, level, notes)
        findings.rows += _expansion_rows(inputs, weir, factors, level, notes)
        weirs += [] if weir.on_their_way else [weir]
        details.append(_details(inputs, weir, seasons, factors, level, refusal, bool(doubt)))
    findings.notes += _merged(notes_by_site)
    if len(weirs) > 1:
        together = combined_escapement(inputs, weirs, year, level)
        findings.rows.append(together.row("escapement", {}, level))
        findings.notes += _about_the_sum(inputs, [weir.site for weir in weirs])
        if harvest(inputs, fisheries_above(inputs, None), year).reported:
            findings.notes.append(say.LESS_UNPLACED())
    findings.notes += whose_fish(inputs, [weir.site for weir in found])
    findings.details, findings.summary = WeirDetails(details), _summary(inputs)
    return findings


def _summary(inputs: Inputs) -> dict[str, list[dict[str, object]]]:
    """For Set-up, which asks about such weirs even before both have counted this season."""
    pairs: list[dict[str, object]] = [
        {
            "downstream": p.downstream.slug,
            "upstream": p.upstream.slug,
            "why": WHY[p.reason],
            "exceeds_run": p.downstream_exceeds_run,
        }
        for p in (same_fish(inputs) if len(inputs.sites_with("weir")) > 1 else ())
    ]
    return {"same_fish": pairs} if pairs else {}


def _about_the_sum(inputs: Inputs, sites: list[Site]) -> list[Note]:
    pairs = [pair for pair in same_fish(inputs) if {pair.downstream, pair.upstream} <= {*sites}]
    return [weirs_added(pair) for pair in pairs] or [say.SUMMED()]


def _season(inputs: Inputs, site: Site, year: int, settings: WeirSettings) -> WeirSeason | None:
    finished = settings.finished if year == inputs.year else None
    return weir_season(
        inputs, site, year, settings.level, finished=finished, fill_ends=settings.fill_ends
    )


def _every_season(inputs: Inputs, site: Site, settings: WeirSettings) -> dict[int, WeirSeason]:
    years = sorted({record.year for record in inputs.records(WeirCount, site=site)})
    return {year: weir for year in years if (weir := _season(inputs, site, year, settings))}


def _by_method(
    inputs: Inputs, weir: WeirSeason, settings: WeirSettings, notes: list[Note]
) -> tuple[WeirSeason, Note | None]:
    """With the reason, if its passage is unknown."""
    refusal = say.TOO_MUCH_MISSING() if weir.season.too_much_missing else None
    if settings.method == "past-timing":
        weir, reason = by_past_timing(weir, settings.level)
        refusal = say.NO_PAST_TIMING(reason=reason) if reason else refusal
    elif settings.method == "jolly-seber":
        shared = ("method", "occasions", "level", "replicates", "seed")
        tagging = tagging_escapement(inputs, **{name: getattr(settings, name) for name in shared})
        notes += [say.BY_JOLLY_SEBER(), *tagging.notes]
        if (tagging.row.estimate or 0) < weir.season.counted - (weir.upstream.fish or 0):
            notes.append(say.BELOW_COUNT())
        weir = replace(weir, upstream=NO_FISH, total=Amount.of(tagging.row))
    return weir, refusal


def _merged(notes_by_site: Mapping[Site, list[Note]]) -> Iterator[Note]:
    """Each once, naming the weirs that it is true of unless that is all of them."""
    every = [note for notes in notes_by_site.values() for note in notes]
    for place, note in enumerate(every):
        if note not in every[:place]:
            names = [site.name for site, notes in notes_by_site.items() if note in notes]
            yield note if len(names) == len(notes_by_site) else note.about("; ".join(names))


def _site_rows(inputs: Inputs, weir: WeirSeason, level: float, notes: list[Note]) -> Iterator[Row]:
    by, season = {"site": weir.site.slug}, weir.season
    yield Row("counted", season.counted, by)
    yield Row("days_missed", _days_missed(weir), by)
    yield (weir.total if weir.on_their_way else weir.passage).row("passage", by, level)
    if not weir.on_their_way:
        yield weir.escapement.row("escapement", by, level)
    if dates := history.quartile_dates(weir):
        for percent, day in zip(QUARTILES, dates, strict=True):
            yield Row("day_of_year_passed", day.timetuple().tm_yday, {**by, "percent": percent})
        notes.append(say.QUARTILES(first=dates[0], half=dates[1], third=dates[2]))

    if (jacks := season_jacks(inputs, weir.site, inputs.season)) is not None:
        yield Row("jacks", jacks, by)
    if not season.dates:
        notes.append(say.FIGURE_ONLY())
        return
    if season_figure(inputs, weir.site, inputs.season) is not None and not weir.on_their_way:
        notes.append(say.FIGURE_STANDS())
    records = inputs.records(WeirCount, inputs.season, weir.site)
    if estimated := [r.count for r in records if r.date and r.estimated and r.count is not None]:
        yield Row("agency_estimated", sum(estimated), by)
        notes.append(say.AGENCY_ESTIMATE(fish=sum(estimated), days=len(estimated)))


def _expansion_rows(
    inputs: Inputs, weir: WeirSeason, factors: Mapping[int, Row], level: float, notes: list[Note]
) -> Iterator[Row]:
    """The year's own factor or, for a weir on one tributary, other years' applied to its count."""
    if inputs.season in factors:
        yield factors[inputs.season]
        return
    usual, count = history.mean_expansion(factors), weir.passage.fish
    if (
        usual
        and count
        and count > 0
        and not weir.season.in_progress
        and spawner_weirs(inputs) != [weir.site]
    ):
        interval = usual.escapement_interval(count, level)
        yield Row(
            "expanded_escapement",
            count * usual.factor,
            {"site": weir.site.slug},
            usual.escapement_se(count),
            *((*interval, level) if interval else ()),
        )
        notes.append(say.EXPANDED(factor=usual.factor, years=usual.years))


def _details(
    inputs: Inputs,
    weir: WeirSeason,
    seasons: history.Seasons,
    factors: Mapping[int, Row],
    level: float,
    refusal: Note | None,
    tag_total_differs: bool,
) -> Weir:
    year, season = inputs.season, weir.season
    days = {r.date: r for r in inputs.of_all_fish.records(WeirCount, year, weir.site) if r.date}
    recorded = [days.get(day) for day in season.dates]
    all_fish = [day.count if day and not day.estimated else None for day in recorded]
    jacks = [day.jacks if day else None for day in recorded]
    is_part = season.part is not None or bool(inputs.stock.manages)
    return Weir(
        site=weir.site.slug,
        in_progress=season.in_progress,
        cut_short=season.cut_short and weir.total is weir.passage,
        whole_stock=spawner_weirs(inputs) == [weir.site],
        upstream=weir.upstream.fish,
        refusal=str(refusal or ""),
        tag_total_differs=tag_total_differs,
        tagged=bool(inputs.records(TagRelease, year) and inputs.records(TagRecovery, year)),
        dates=season.dates,
        fish=weir.daily().round(1).tolist(),
        filled=season.filled.tolist(),
        gaps=list(_gaps(weir)),
        trials=season.days.check.trials if season.days and season.filled.any() else 0,
        quartiles=history.quartile_dates(weir),
        usual_quartiles=history.usual_quartiles(inputs.calendar, seasons, year),
        band=history.past_band(inputs.calendar, seasons, year),
        seasons=[
            SeasonLine(
                year=other,
                counted=each.season.counted,
                days_missed=_days_missed(each),
                in_progress=each.season.in_progress,
                passage=each.passage.row("passage", {}, level),
                half_passed=next(iter(history.quartile_dates(each)[1:]), None),
                factor=factors.get(other),
                jacks=season_jacks(inputs, weir.site, other),
            )
            for other, each in sorted(seasons.items())
        ],
        on_their_way=weir.on_their_way,
        goal=None if weir.on_their_way else inputs.goal(year, weir.site),
        all_fish=all_fish if is_part else [],
        jacks=jacks if any(fish is not None for fish in jacks) else [],
    )


def _days_missed(weir: WeirSeason) -> int | None:
    return int(weir.season.filled.sum()) if weir.season.dates else None


def _gaps(weir: WeirSeason) -> Iterator[Gap]:
    dates, filled, fish = weir.season.dates, weir.season.filled, weir.daily()
    for missed, stretch in groupby(range(len(dates)), key=filled.__getitem__):
        if missed:
            days = list(stretch)
            yield Gap(dates[days[0]], dates[days[-1]], float(fish[days].sum()))
