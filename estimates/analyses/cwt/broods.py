"""Smolts, marine survival and maturation."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from estimates.analyses.cwt import notes
from estimates.analyses.cwt.ages import escapement_ages
from estimates.analyses.cwt.run_parts import RunParts, as_row, strays_per_fish_home
from estimates.analyses.cwt.season import Season, read_season
from estimates.analyses.cwt.settings import CwtSettings
from estimates.analyses.cwt.strata import Group, as_arrays
from estimates.core.petersen import ENOUGH_RECAPTURES, chapman, chapman_variance
from estimates.core.tag_contribution import Contributions, Estimate, amount, proportion
from estimates.data.ages import in_order, read_age
from estimates.data.inputs import Inputs
from estimates.data.records import CwtRelease, CwtSample, ReturnByAge
from estimates.results import Findings, Row

MAIN_AGE_SHARE = 0.1
ONE_WINTER_AT_SEA = ("coho", "pink")
# Where only the tags tell which ages matter, an age that no brood has reached yet would be missed.
USUAL_OLDEST_AGE = {"chinook": 5, "chum": 5, "sockeye": 5, "coho": 3, "pink": 2}


@dataclass
class Brood:
    """Its expanded tags and their variance by age, corrected for tag loss."""

    year: int
    tagged: int
    tags: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    variance: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def survival(self) -> float:
        return sum(self.tags.values()) / self.tagged


class Broods:
    """Every season's tags, followed back to the broods that were released."""

    def __init__(self, inputs: Inputs, settings: CwtSettings) -> None:
        self.inputs, self.settings = inputs, settings
        releases: dict[int, list[CwtRelease]] = defaultdict(list)
        for release in inputs.records(CwtRelease):
            if release.brood_year is not None:
                releases[release.brood_year].append(release)
        years = sorted({sample.year for sample in inputs.records(CwtSample)}) if releases else []
        seasons = (read_season(inputs, year) for year in years)
        self.seasons = {season.year: season for season in seasons if self._tells_of_broods(season)}
        self.all = [
            self._follow(year, its)
            for year, its in sorted(releases.items())
            if all(release.tagged is not None for release in its) and any(r.tagged for r in its)
        ]
        self.main_ages = self._main_ages()
        self.complete = [
            brood
            for brood in self.all
            if self.main_ages and all(brood.year + age in self.seasons for age in self.main_ages)
        ]

    def add_to(self, findings: Findings) -> None:
        for brood in self.complete:
            findings.rows += self._rows(brood)
        if self.complete:
            findings.notes.append(notes.SURVIVAL_OF_SAMPLED())
        waiting = [brood.year for brood in self.all if brood not in self.complete]
        if waiting and self.main_ages:
            findings.notes.append(notes.BROODS_INCOMPLETE(ages=self.main_ages, broods=waiting))

    def _rows(self, brood: Brood) -> Iterator[Row]:
        level, by = self.settings.level, {"brood_year": brood.year}
        tags, variance = sum(brood.tags.values()), sum(brood.variance.values())
        # For the interval, how many of the tagged fish survive is itself a matter of chance.
        full = (variance + tags * max(0, 1 - brood.survival)) / brood.tagged**2
        survival = proportion(brood.survival, variance / brood.tagged**2, level, full)
        yield as_row("survival", survival, level, by)
        for age in in_order(brood.tags) if tags else ():
            part, own = brood.tags[age] / tags, brood.variance[age]
            spread = (own * (1 - part) ** 2 + (variance - own) * part**2) / tags**2
            share = proportion(part, spread, level, spread + part * (1 - part) / tags)
            yield as_row("maturation", share, level, {**by, "age": age})
        if smolts := self._smolts(brood):
            yield as_row("smolts", smolts, level, by)

    def _tells_of_broods(self, season: Season) -> bool:
        """Whether both the escapement and the fisheries were sampled for tags that can be aged."""
        fished = any(stratum.expandable for stratum in season.fisheries)
        if not season.home or not all(stratum.expandable for stratum in season.home):
            return False
        clips = season.clip_sample
        aged = any(group.brood_year for stratum in season.home for group in stratum.tags)
        return (aged or bool(clips and not clips.clips)) and (
            fished or not self.inputs.sites_with("fishery")
        )

    def _follow(self, year: int, releases: list[CwtRelease]) -> Brood:
        brood = Brood(year, sum(release.tagged or 0 for release in releases))
        net_of_loss = all(release.retention == 1 for release in releases)
        for season in self.seasons.values():
            away = [s for s in (*season.fisheries, *season.strays) if s.expandable]
            clips = season.clip_sample
            kept = (clips.retention or 1) if clips and not net_of_loss else 1
            at_home = 1 + strays_per_fish_home(season, self.settings)
            groups = {group for stratum in (*away, *season.home) for group in stratum.tags}
            for group in sorted(group for group in groups if group.brood_year == year):
                age = group.age or str(season.year - year)
                for strata, weight in ((away, 1 / kept), (season.home, at_home / kept)):
                    arrays = as_arrays(strata, group.__eq__)
                    brood.tags[age] += weight * float(arrays.expanded.sum())
                    brood.variance[age] += weight**2 * float(arrays.sampling_variance().sum())
        return brood

    def _main_ages(self) -> list[int]:
        """Total ages that bring a tenth of the return: by the returns on record, else the tags."""
        returns: Counter[int] = Counter()
        for record in self.inputs.records(ReturnByAge):
            if years := read_age(record.age).total:
                returns[years] += record.count or 0
        if not self.seasons:
            return []
        if returns.total():
            return _main(dict(returns))
        rates: dict[int, list[float]] = defaultdict(list)
        for brood in self.all:
            for years in (year - brood.year for year in self.seasons if year > brood.year):
                tags = sum(n for age, n in brood.tags.items() if read_age(age).total == years)
                rates[years].append(tags / brood.tagged)
        main = _main({years: sum(each) / len(each) for years, each in rates.items()})
        species = self.inputs.stock.species.casefold()
        oldest = [age for name, age in USUAL_OLDEST_AGE.items() if name in species]
        return sorted({*main, *(age for age in oldest if age > max(main))}) if main else []

    def _smolts(self, brood: Brood) -> Estimate | None:
        """Chapman on the brood's part of each year's weir sample: by scales, and by tags."""
        if _one_winter_at_sea(self.inputs):
            return None
        inspected = clipped = 0.0
        for season in self.seasons.values():
            clips, ages = season.clip_sample, escapement_ages(self.inputs, season)
            years = season.year - brood.year
            if not (clips and ages):
                if years in self.main_ages:
                    return None
                continue
            tags = sum((stratum.tags for stratum in season.home), Counter[Group]())
            own = sum(n for group, n in tags.items() if group.brood_year == brood.year)
            clipped += clips.clips * own / max(tags.total(), 1)
            share = sum(
                each.proportion for age, each in ages.items() if read_age(age).total == years
            )
            inspected += clips.inspected * share
        return _chapman(brood.tagged, inspected, clipped, self.settings.level)


def brood_survival(inputs: Inputs) -> dict[int, float]:
    """The share of each brood's tagged juveniles that came back, where its main ages are in."""
    broods = Broods(inputs.of_all_fish, CwtSettings())
    return {brood.year: brood.survival for brood in broods.complete}


def add_smolts(inputs: Inputs, parts: RunParts, found: Contributions, findings: Findings) -> None:
    """For a species whose adults all went to sea the year before."""
    releases = inputs.records(CwtRelease, parts.season.year - 1)
    clips, level = parts.season.clip_sample, parts.settings.level
    if not (_one_winter_at_sea(inputs) and clips and releases):
        return
    tagged = 0 if any(r.tagged is None for r in releases) else sum(r.tagged or 0 for r in releases)
    smolts = _chapman(tagged, clips.inspected, clips.clips, level)
    findings.rows.append(parts.row("smolts", smolts))
    if smolts is None:
        findings.notes.append(notes.SMOLTS_UNKNOWN())
        return
    if clips.clips < ENOUGH_RECAPTURES:
        findings.notes.append(notes.FEW_CLIPPED_ADULTS(clips=clips.clips))
    run = findings.row("total_run")
    if run and run.estimate and run.se is not None:
        # The weir's clips give both the smolts and the harvest, so part of their error cancels.
        of_smolts = (smolts.se / smolts.value) ** 2
        from_tags = float(parts.run[: len(parts.strata)] @ found.fish[: len(parts.strata)])
        shared = from_tags / run.estimate * min(of_smolts, found.published.multiplier)
        survival = run.estimate / smolts.value
        variance = survival**2 * ((run.se / run.estimate) ** 2 + of_smolts - 2 * shared)
        findings.rows.append(parts.row("marine_survival", proportion(survival, variance, level)))


def _chapman(tagged: float, inspected: float, clipped: float, level: float) -> Estimate | None:
    if not 0 < clipped <= min(tagged, inspected):
        return None
    counts = float(tagged), float(inspected), float(clipped)
    return amount(chapman(*counts), chapman_variance(*counts), level)


def _main(sizes: dict[int, float]) -> list[int]:
    least = MAIN_AGE_SHARE * sum(sizes.values())
    return sorted(age for age, size in sizes.items() if size and size >= least)


def _one_winter_at_sea(inputs: Inputs) -> bool:
    return any(name in inputs.stock.species.casefold() for name in ONE_WINTER_AT_SEA)
