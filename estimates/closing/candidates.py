"""The escapements, harvests and age compositions that a manager may choose from."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from estimates import wording
from estimates.analyses.surveys import SurveyDetails, best_escapement
from estimates.analyses.weir.details import Weir
from estimates.closing.sources import SeasonResults, Source, Unusable
from estimates.data.amounts import Amount
from estimates.data.harvest import harvest, is_part_of
from estimates.data.records import Harvest
from estimates.data.whose_fish import TAGS_OF_ALL_FISH
from estimates.loading import stored_inputs
from estimates.results import Row
from fisheries.models import Stock

LEVEL = 0.95
FAR_APART = 1.5  # one estimate over another


@dataclass(frozen=True)
class Candidate:
    title: str
    origin: str
    """The analysis's name, or a word for a figure that came from none."""
    provenance: str
    row: Row | None = None
    shares: Mapping[str, float] = field(default_factory=dict)
    """By age."""
    run: Row | None = None
    """The run that the same analysis gives with this figure, whose error it knows best."""
    source: Source | None = None
    caution: str = ""

    @property
    def key(self) -> str:
        """Changes with the figures, so that a manager accepts only what was on the page."""
        return hashlib.sha256(repr((self.title, self.row, self.shares)).encode()).hexdigest()[:16]

    @property
    def figure(self) -> str:
        if self.row is None:
            return ", ".join(f"{wording.percent(p)} age {age}" for age, p in self.shares.items())
        return wording.with_interval(self.row) if self.row.se else wording.count(self.row.estimate)


@dataclass
class Candidates:
    escapements: list[Candidate] = field(default_factory=list)
    harvests: list[Candidate] = field(default_factory=list)
    ages: list[Candidate] = field(default_factory=list)
    unusable: list[Unusable] = field(default_factory=list)
    in_river_harvest: Amount = field(default_factory=lambda: Amount(None))
    in_river_reported: bool = False
    """Whether every fishery in the river has a harvest on record for the season."""


def candidates_for(
    stock: Stock, year: int, results: SeasonResults, on_record: int | None
) -> Candidates:
    """`on_record` is the escapement that the past runs already hold for the year."""
    candidates = Candidates(unusable=list(results.unusable))
    _add_catch_records(candidates, stock, year)
    for source in results.sources:
        name = source.analysis.name
        if name == "weir":
            _add_weirs(candidates, source, stock)
        elif name == "mark-recapture":
            candidates.escapements += _from_tagging(source, stock.managed_size_class)
        elif name == "surveys":
            candidates.escapements += _from_surveys(source, year)
        elif name == "cwt":
            _add_wire_tags(candidates, source, on_record)
        else:
            candidates.ages += _from_samples(source, stock.managed_size_class)
    candidates.escapements = [
        _with_disagreement(c, candidates.escapements) for c in candidates.escapements
    ]
    candidates.ages = [c for c in candidates.ages if not _only_borrows(c, candidates.ages)]
    for listed in (candidates.escapements, candidates.harvests, candidates.ages):
        # Settings that changed nothing, such as a seed, would only repeat a choice.
        listed[:] = [c for i, c in enumerate(listed) if c.key not in {e.key for e in listed[:i]}]
        listed.sort(key=lambda candidate: bool(candidate.caution))
    return candidates


def _with_disagreement(candidate: Candidate, candidates: list[Candidate]) -> Candidate:
    """Of two sound estimates far apart, neither is chosen for the manager."""

    def far_apart(a: Row | None, b: Row | None) -> bool:
        if not (a and b and a.estimate and b.estimate):
            return False
        return max(a.estimate / b.estimate, b.estimate / a.estimate) > FAR_APART

    rivals = [c for c in candidates if c.origin != candidate.origin and not c.caution]
    rival = next((c for c in rivals if far_apart(candidate.row, c.row)), None)
    if candidate.caution or not rival or not rival.row:
        return candidate
    other = wording.fish(rival.row.estimate)
    return replace(candidate, caution=f"Another source gives a very different figure, {other}.")


def _only_borrows(ages: Candidate, candidates: list[Candidate]) -> bool:
    """With no harvest sampled, the run's ages are the escapement's, less its caution."""
    return not ages.caution and any(
        other.caution
        and other.shares.keys() == ages.shares.keys()
        and all(math.isclose(other.shares[age], share) for age, share in ages.shares.items())
        for other in candidates
    )


def _candidate(
    source: Source, title: str, row: Row | None, caution: str = "", run: Row | None = None
) -> Iterator[Candidate]:
    of_others = (note for note in source.result.typed_notes if note.code == TAGS_OF_ALL_FISH.code)
    caution = caution or next((f"{note.title}." for note in of_others), "")
    if row and row.estimate is not None:
        yield Candidate(
            title, source.analysis.name, source.provenance, row, {}, run, source, caution
        )


def _add_catch_records(candidates: Candidates, stock: Stock, year: int) -> None:
    inputs = stored_inputs(stock, ["harvests", "stock_shares"])
    in_river = [site for site in inputs.sites if is_part_of(inputs, site, "inriver_run")]
    candidates.in_river_harvest = harvest(inputs, in_river, year).amount(LEVEL)
    reporting = {record.site for record in inputs.records(Harvest, year)}
    silent = [site for site in inputs.sites_with("fishery") if site not in reporting]
    candidates.in_river_reported = set(silent).isdisjoint(in_river)
    if not reporting:
        return
    total = harvest(inputs, inputs.sites, year).amount(LEVEL)
    if total.fish is None:
        reason = "A harvest has an empty count, so their sum is unknown."
        candidates.unusable.append(Unusable("Harvest records", reason, ""))
        return
    names = "; ".join(site.name for site in silent)
    candidates.harvests.append(
        Candidate(
            f"The harvest records of {wording.plural(len(reporting), 'fishery', 'fisheries')}",
            "harvests",
            "the harvest records",
            total.row("harvest", {}, LEVEL),
            caution=f"Nothing is on record for {names}." if silent else "",
        )
    )


def _add_weirs(candidates: Candidates, source: Source, stock: Stock) -> None:
    result, names = source.result, dict(stock.sites.values_list("slug", "name"))
    weirs = [weir for weir in result.details.weirs if not weir.on_their_way]
    if not any(weir.in_progress for weir in weirs):
        title = f"{len(weirs)} weirs together"
        candidates.escapements += _candidate(source, title, result.row("escapement"))
    for weir in weirs:
        name, site = names.get(weir.site, weir.site), weir.site
        row = result.row("escapement", site=site)
        finished = source.settings == {"finished": "true"}
        if finished:  # the manager has answered the question that the usual settings raised
            candidates.unusable = [each for each in candidates.unusable if each.label != name]
        if weir.in_progress or not row or row.estimate is None:
            if finished or not source.settings:
                candidates.unusable.append(_unusable_weir(name, weir, source.url))
            continue
        expanded = result.row("expanded_escapement", site=site)
        candidates.escapements += _candidate(source, f"{name}, expanded to the stock", expanded)
        part = "" if weir.whole_stock else "This weir counts only part of the stock."
        candidates.escapements += _candidate(source, name, row, part)


def _unusable_weir(name: str, weir: Weir, url: str) -> Unusable:
    if weir.in_progress:
        reason = (
            "Its counts stop while fish are still passing. If it has stopped for good, open it "
            "here, with the rest of the season filled in, and then come back."
        )
        return Unusable(name, reason, f"{url}&finished=true")
    return Unusable(name, str(weir.refusal or "The harvest above it does not add up."), url)


def _from_tagging(source: Source, managed: str) -> Iterator[Candidate]:
    result, title = source.result, source.analysis.label
    under_way = result.details.under_way
    caution = "Tagged fish are still on their way upriver." if under_way else ""
    if row := result.row("escapement", size_class=managed):
        abundance = result.row("abundance", size_class=managed)
        return _candidate(source, f"{title}, {managed} fish", row, caution, abundance)
    if managed and not caution:
        caution = f"This is of all sizes, not {managed} fish alone."
    return _candidate(source, title, result.row("escapement"), caution, result.row("abundance"))


def _from_surveys(source: Source, year: int) -> Iterator[Candidate]:
    result = source.result
    row = result.row("escapement", year=year)
    details: SurveyDetails = result.details
    if details.index:
        calibrating = year in details.index.known
        caution = "This year's measured escapement helped to calibrate it." if calibrating else ""
        if details.index.unfinished == year:
            caution = "The season's last period has no survey."
        return _candidate(source, "Survey index, expanded", best_escapement(result, year), caution)
    row = result.row("escapement") if result.year else row
    return _candidate(
        source, "Area under the survey curve", row, "It covers the surveyed sites only."
    )


def _add_wire_tags(candidates: Candidates, source: Source, on_record: int | None) -> None:
    result, title = source.result, source.analysis.label
    escapement = result.row("escapement")
    # The analysis often just passes on the weir's figure, or the one on record.
    known = [
        on_record,
        *(candidate.row.estimate for candidate in candidates.escapements if candidate.row),
    ]
    if escapement and all(abs((escapement.estimate or 0) - (n or 0)) >= 1 for n in known):
        whole = "The weir and the strays" if result.row("strays") else "The weir's total"
        candidates.escapements += _candidate(source, f"{whole}, from the tag samples", escapement)
    caution = "Catches that nobody sampled are left out." if result.row("unsampled_catch") else ""
    candidates.harvests += _candidate(
        source, title, result.row("harvest"), caution, result.row("total_run")
    )
    candidates.ages += _ages(
        source, f"{title}: the run by age", result.rows_by("total_run", "age"), ""
    )


def _from_samples(source: Source, managed: str) -> Iterator[Candidate]:
    result, of = source.result, source.result.settings["of"]
    if of not in ("escapement", "run"):
        return iter(())
    by_size = result.rows_by("abundance", "age", "size_class")
    rows = [row for row in by_size if row.by["size_class"] == managed]
    title = f"Ages in the {of}, {managed} fish" if rows else f"Ages in the {of}"
    caution = "The harvest is taken to have had the same ages." if of == "escapement" else ""
    return _ages(source, title, rows or result.rows_by("proportion", "age"), caution)


def _ages(source: Source, title: str, rows: list[Row], caution: str) -> Iterator[Candidate]:
    parts = {str(row.by["age"]): row.estimate for row in rows if row.estimate is not None}
    if len(parts) == len(rows) and (whole := sum(parts.values())) > 0:
        shares = {age: parts[age] / whole for age in sorted(parts)}
        name = source.analysis.name
        yield Candidate(title, name, source.provenance, None, shares, None, source, caution)
