"""RMIS files and a choice of tag codes as one stock's sites and records. Nothing is written."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from fisheries.kinds import KINDS
from fisheries.kinds.cwt_releases import CwtRelease
from fisheries.models import Site, Stock
from fisheries.rmis import codes
from fisheries.rmis.catalogue import releases_by_code
from fisheries.rmis.files import Files, Line
from fisheries.rmis.releases import Release, release_row
from fisheries.rmis.strata import (
    Gazetteer,
    Place,
    SampleId,
    Stratum,
    expansion_factor,
    sample_row,
)
from fisheries.store import Batch, Row

AGREEMENT = 0.005  # the files round their factors to two decimals


@dataclass
class Expansion:
    """The stock's tags in one stratum, expanded by Runcast and by the reporting agency."""

    year: int
    site: str
    period: str
    sample: Line | None
    tags: int = 0
    theirs: float | None = 0.0

    @property
    def when(self) -> str:
        period = f"week {self.period}" if self.period[:1].isdecimal() else self.period
        return f"{self.year}, {period}" if period else str(self.year)

    @property
    def ours(self) -> float | None:
        factor = expansion_factor(self.sample) if self.sample else None
        return None if factor is None else self.tags * factor

    @property
    def verdict(self) -> str:
        if self.sample is None:
            return "No catch/sample record in these files"
        if self.ours is None:
            return "The catch or the sample is not given"
        if self.theirs is None:
            return "The file gives no expansion"
        ours, theirs = self.ours / self.tags, self.theirs / self.tags
        plain = (self.sample.whole("number_caught") or 0) / (
            self.sample.whole("number_sampled") or 1
        )
        if abs(ours - theirs) <= AGREEMENT:
            return "Agree"
        if abs(plain - theirs) <= AGREEMENT:
            return "The file does not allow for lost or unread tags"
        if plain < theirs < ours:
            return "The file allows for only part of the lost or unread tags"
        if theirs == 1:
            return "The file does not expand for the unsampled catch"
        return "The file's factor does not follow from its catch/sample record"


@dataclass
class Translation:
    sites: list[Site] = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)
    expansions: list[Expansion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def stored_codes(stock: Stock) -> set[str]:
    return set(CwtRelease.objects.filter(stock=stock).values_list("code", flat=True)) - {""}


def translate(stock: Stock, files: Files, chosen: set[str]) -> Translation:
    """Raises UnreadableError for a field that cannot be read, or a choice that cannot be right."""
    releases = {code: line for code, line in releases_by_code(files).items() if code in chosen}
    found = [line for line in files.recoveries if line.tag_code("tag_code") in chosen]
    present = releases.keys() | {line.tag_code("tag_code") for line in found}
    result = Translation()
    if absent := sorted(chosen - present - stored_codes(stock)):
        result.notes.append(f"Codes in no release or recovery of these files: {_some(absent)}.")
    species = _species(stock, [*releases.values(), *found])
    known = _known_releases(stock, releases)
    gazetteer = Gazetteer(stock, {home for release in known.values() for home in release.homes})
    samples = _samples(files, species, result.notes)
    recoveries = list(_recoveries(found, samples, known, gazetteer, result))
    rows = {
        "cwt_releases": [
            Row(line.number, release_row(c, line), line.place) for c, line in releases.items()
        ],
        "cwt_samples": list(_sample_rows(files, samples, gazetteer, result.notes)),
        "cwt_recoveries": recoveries,
    }
    result.batches = [Batch(KINDS[kind], rows[kind]) for kind in rows if rows[kind]]
    result.sites = gazetteer.new_sites
    if recoveries:
        result.notes.append(_reporters(files))
    return result


def _reporters(files: Files) -> str:
    """Each agency reports its own fisheries, so one agency's file is not the whole harvest."""
    agencies: dict[str, set[str]] = {}
    for line in files.recoveries:
        agencies.setdefault(line.text("run_year"), set()).add(line.code("reporting_agency"))
    years = [f"{year} ({_some(sorted(names))})" for year, names in sorted(agencies.items())]
    return (
        f"These recoveries were reported for {_some(years)}. The harvest leaves out the fisheries "
        "of any other agency until its files are imported."
    )


def _species(stock: Stock, lines: list[Line]) -> set[str]:
    """The PSC codes of the stock's species, which the chosen tags must not contradict."""
    own = {code for code, name in codes.SPECIES.items() if name in stock.species_key}
    for line in lines:
        code = line.code("species")
        if own and code and code not in own:
            tag = line.tag_code("tag_code") or line.tag_code("tag_code_or_release_id")
            name = codes.SPECIES.get(code, "another species")
            raise line.fault("species", f"code {tag} is {name}, and this stock is {stock.species}.")
    return own or {line.code("species") for line in lines}


def _known_releases(stock: Stock, releases: dict[str, Line]) -> dict[str, Release]:
    """Stored ones too, for a recovery file that comes alone."""
    stored = CwtRelease.objects.filter(stock=stock).exclude(code="")
    earlier = {r.code: known for r in stored if (known := Release.of_record(r))}
    return earlier | {code: Release.of(line) for code, line in releases.items()}


def _samples(files: Files, species: set[str], notes: list[str]) -> dict[SampleId, Line]:
    """Random samples of the species, each as last submitted."""
    samples: dict[SampleId, Line] = {}
    clashing = set()
    for line in sorted(files.samples, key=lambda line: line.text("submission_date")):
        if line.code("species") in species and line.code("sample_type") == codes.RANDOM_SAMPLE:
            sample = SampleId.of(line, "catch_year")
            other = samples.get(sample)
            resubmitted = other and other.text("submission_date") < line.text("submission_date")
            if other and not resubmitted and _figures(other) != _figures(line):
                clashing.add(sample)
            samples[sample] = line
    if clashing:
        names = sorted(f"{s.agency} {s.year} #{s.number}" for s in clashing)
        notes.append(
            "Catch/sample records that share an identifier cannot be told apart, and were left "
            f"out: {_some(names)}."
        )
    return {sample: line for sample, line in samples.items() if sample not in clashing}


def _figures(line: Line) -> tuple[object, ...]:
    counts = (line.text("number_caught"), line.text("number_sampled"))
    return Place.of_sample(line), line.code("period"), *counts


def _recoveries(
    found: list[Line],
    samples: dict[SampleId, Line],
    releases: dict[str, Release],
    gazetteer: Gazetteer,
    result: Translation,
) -> Iterator[Row]:
    """One row for each code in each stratum."""
    latest = {
        (line.code("reporting_agency"), line.year("run_year"), line.text("recovery_id") or i): line
        for i, line in enumerate(sorted(found, key=lambda line: line.text("submission_date")))
    }
    left_out: Counter[str] = Counter()
    rows: dict[tuple[SampleId, str], Row] = {}
    expansions: dict[SampleId, Expansion] = {}
    for line in latest.values():
        if reason := _reason_to_leave_out(line):
            left_out[reason] += 1
            continue
        sample, code = SampleId.of(line, "run_year"), line.tag_code("tag_code")
        site, period = _stratum(gazetteer, sample, samples.get(sample), line)
        age = releases[code].age_in(sample.year) if code in releases else ""
        values = {"year": sample.year, "site": site, "period": period, "code": code, "age": age}
        values |= {"count": 0, "comments": sample.comment}
        rows.setdefault((sample, code), Row(line.number, values, line.place)).values["count"] += 1
        blank = Expansion(sample.year, gazetteer.sites[site].name, period, samples.get(sample))
        expansion, theirs = expansions.setdefault(sample, blank), line.decimal("estimated_number")
        expansion.tags += 1
        if expansion.theirs is not None:
            expansion.theirs = None if theirs is None else expansion.theirs + theirs
    result.expansions = sorted(
        expansions.values(), key=lambda e: (e.year, e.site, e.period.zfill(2))
    )
    if left_out:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in left_out.most_common())
        result.notes.append(f"Only decoded tags from random samples count. Left out: {reasons}.")
    waiting = [e for s, e in expansions.items() if e.sample is None and s not in gazetteer.sampled]
    if waiting:
        result.notes.append(
            f"Tags with no catch/sample record: {sum(e.tags for e in waiting):,}. They are kept, "
            "and expanded once that file is imported."
        )
    yield from rows.values()


def _reason_to_leave_out(line: Line) -> str:
    status, sample_type = line.code("tag_status"), line.code("sample_type")
    if status != codes.DECODED:
        return f"not decoded ({codes.TAG_STATUS.get(status, f'status {status}')})"
    if sample_type != codes.RANDOM_SAMPLE:
        return codes.SAMPLE_TYPES.get(sample_type, "of unknown sample type")
    return "" if line.text("catch_sample_id") else "tied to no catch/sample record"


def _stratum(gazetteer: Gazetteer, sample: SampleId, record: Line | None, tag: Line) -> Stratum:
    if record:
        label = record.text("catch_location_name")
        return gazetteer.stratum(sample, Place.of_sample(record), record, label)
    place = Place.of_recovery(tag)
    is_whole = place.location == tag.location("recovery_location_code")
    label = tag.text("recovery_location_name") if is_whole else ""
    return gazetteer.stratum(sample, place, tag, label)


def _sample_rows(
    files: Files, samples: dict[SampleId, Line], gazetteer: Gazetteer, notes: list[str]
) -> Iterator[Row]:
    """Every stratum of the stock's sites, tags or none, where the recoveries are at hand.

    Without its agency's recoveries for the year, a stratum would pass for one with no tags.
    """
    covered = {(sample.agency, sample.year) for sample in gazetteer.strata} | {
        (line.code("reporting_agency"), line.year("run_year")) for line in files.recoveries
    }
    other_years = other_places = 0
    for sample, line in samples.items():
        place = Place.of_sample(line)
        if (sample.agency, sample.year) not in covered:
            other_years += 1
        elif sample not in gazetteer.strata and gazetteer.find(place) is None:
            other_places += 1
        else:
            site, period = gazetteer.stratum(sample, place, line, "")
            where = {"year": sample.year, "site": site, "period": period}
            yield Row(
                line.number, where | sample_row(line) | {"comments": sample.comment}, line.place
            )
    if other_years:
        notes.append(
            f"Catch/sample records left out because their year's recoveries are not here: "
            f"{other_years:,}."
        )
    if other_places:
        notes.append(
            f"Catch/sample records left out because the stock's tags were never found in that "
            f"fishery: {other_places:,}."
        )


def _some(names: list[str], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
