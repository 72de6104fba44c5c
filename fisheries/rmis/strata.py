"""Catch/sample records as the stock's sites, periods and samples."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.text import slugify

from fisheries.kinds import KINDS
from fisheries.kinds.definition import Values
from fisheries.models import Site, Stock
from fisheries.models.stocks import SiteRole
from fisheries.rmis import codes
from fisheries.rmis.files import Line
from fisheries.site_names import SiteNames

_COMMENT = re.compile(r"RMIS catch/sample (\S*) #(\S+)")


class SampleId(NamedTuple):
    """What ties a recovery to its catch/sample record."""

    agency: str
    year: int
    number: str

    @classmethod
    def of(cls, line: Line, year_column: str) -> "SampleId":
        agency, number = (
            "".join(line.code(column).split()) for column in ("reporting_agency", "catch_sample_id")
        )
        return cls(agency, line.year(year_column), number)

    @property
    def comment(self) -> str:
        return f"RMIS catch/sample {self.agency} #{self.number}"


class Place(NamedTuple):
    """A fishery code at a location code: one site."""

    fishery: str
    location: str

    @classmethod
    def of_sample(cls, line: Line) -> "Place":
        return cls(line.code("fishery"), line.location("catch_location_code"))

    @classmethod
    def of_recovery(cls, line: Line) -> "Place":
        """Cut back to the level at which its catch was sampled."""
        length = codes.LOCATION_LENGTHS.get(line.code("estimation_level"))
        return cls(line.code("fishery"), line.location("recovery_location_code")[:length].rstrip())

    @property
    def alias(self) -> str:
        return " ".join(f"RMIS {self.fishery} {self.location}".split())[:120]


class Stratum(NamedTuple):
    site: str
    period: str


class Gazetteer:
    """Gives each catch/sample record a site and a period, the same ones at every import."""

    def __init__(self, stock: Stock, homes: set[str]) -> None:
        self.stock = stock
        self.homes = homes
        self.names = SiteNames(stock.site_list())
        self.sites = {site.slug: site for site in self.names.sites}
        self.new_sites: list[Site] = []
        """New to the stock. Another stock's import may have brought one to the area already."""
        self._in_area = list(stock.area.sites.all())
        self.strata: dict[SampleId, Stratum] = {}
        self.sampled: set[SampleId] = set()
        self._places: dict[Place, Site | None] = {}
        self._taken: set[tuple[int, Stratum]] = set()
        for kind in ("cwt_recoveries", "cwt_samples"):
            stored = KINDS[kind].records(stock)
            for year, slug, period, comments in stored.values_list(
                "year", "site__slug", "period", "comments"
            ):
                self._taken.add((year, Stratum(slug, period)))
                if found := _COMMENT.search(comments):
                    sample = SampleId(found[1], year, found[2])
                    self.strata[sample] = Stratum(slug, period)
                    if kind == "cwt_samples":
                        self.sampled.add(sample)

    def find(self, place: Place) -> Site | None:
        if place not in self._places:
            self._places[place] = self.names.find(place.alias)
        return self._places[place]

    def stratum(self, sample: SampleId, place: Place, line: Line, label: str) -> Stratum:
        """Two records for one fishery and period, such as adults and jacks, stay two strata."""
        if sample not in self.strata:
            site = self.find(place) or self._add(place, sample.agency, label)
            period = codes.period(line.code("period_type"), line.code("period"))
            if (sample.year, Stratum(site.slug, period)) in self._taken:
                period = f"{period} #{sample.number}".strip()
            self.strata[sample] = Stratum(site.slug, period)
            self._taken.add((sample.year, self.strata[sample]))
        return self.strata[sample]

    def _add(self, place: Place, agency: str, label: str) -> Site:
        fishery = codes.fishery(place.fishery)
        slug = slugify(f"{fishery.name} {place.location}")[:56]
        taken = {*self.sites, *(site.slug for site in self._in_area)}
        slug = next(s for s in (slug, *(f"{slug}-{n}" for n in range(2, 999))) if s not in taken)
        name = f"{fishery.name}, {' '.join((label or place.location).split())}"[:120]
        site = Site(slug=slug, name=name, aliases=[place.alias])
        if fishery.is_harvest:
            site.gear, site.party = fishery.gear, codes.party(place.location, agency, fishery.gear)
        unused = (each for each in self._in_area if each.slug not in self.sites)
        site = next((each for each in unused if place.alias in each.aliases), site)
        if fishery.is_harvest:
            site.roles = [SiteRole.FISHERY.value]
        elif fishery.is_escapement:
            site.roles = [(SiteRole.WEIR if self._is_home(place) else SiteRole.STRAY).value]
        self.sites[site.slug] = self._places[place] = site
        self.new_sites.append(site)
        return site

    def _is_home(self, place: Place) -> bool:
        """Where the fish were reared or let go, whether coded as fresh water or salt."""
        here = _stream(place.location)
        return any(
            here.startswith(home) or home.startswith(here) for home in map(_stream, self.homes)
        )


def _stream(location: str) -> str:
    """Without the water type, or a trailing mark such as H01 for a hatchery or R for a river."""
    return re.sub(r"\s+[A-Z]\d*$", "", location[:1] + location[2:])


@dataclass(frozen=True)
class Tallies:
    """A sample's heads. `clips` adds those never processed; `detected`, the tags never read."""

    clips: int
    heads: int
    detected: int
    decoded: int

    @classmethod
    def of(cls, line: Line) -> "Tallies":
        def count(*outcomes: str) -> int:
            return sum(line.whole(f"number_recovered_{outcome}") or 0 for outcome in outcomes)

        detected = count("decoded", "lost_cwts", "unreadable", "unresolved")
        # With electronic detection, agencies may count every fish that gave no signal as "no tag".
        empty = 0 if line.code("detection_method") == "E" else count("no_cwts")
        heads = detected + empty + count("pseudotags")
        return cls(heads + count("not_processed"), heads, detected, count("decoded"))


def sample_row(line: Line) -> Values:
    sampled, tallies = line.whole("number_sampled"), Tallies.of(line)
    row: Values = {"total": line.whole("number_caught"), "sampled": sampled}
    row |= dict.fromkeys(("clips", "heads", "tags_detected", "tags_decoded"))
    if not sampled:
        return row
    # Some files report more heads than fish. λ needs these two only if heads went unprocessed.
    if tallies.clips <= sampled or tallies.clips > tallies.heads:
        row |= {"clips": tallies.clips, "heads": tallies.heads}
    return row | {"tags_detected": tallies.detected, "tags_decoded": tallies.decoded}


def expansion_factor(line: Line) -> float | None:
    """Tags in the catch for each one decoded. None if the record cannot support one."""
    caught, sampled = line.whole("number_caught"), line.whole("number_sampled")
    if caught is None or not sampled:
        return None
    tallies = Tallies.of(line)
    arrived = tallies.heads / tallies.clips if tallies.clips else 1
    read = tallies.decoded / tallies.detected if tallies.detected else 1
    return caught / (sampled * arrived * read) if arrived * read else None
