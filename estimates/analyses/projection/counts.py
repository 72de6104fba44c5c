"""Fish counted at weirs and caught in fisheries, added into one daily series."""

from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.projection.days import DAYS, Series
from estimates.data.calendar import LAST_DAY
from estimates.data.daily import ApportionedDays, SiteDays
from estimates.data.inputs import Inputs
from estimates.data.passage import season_passage
from estimates.data.seasons import weir_has_finished
from estimates.data.stock import Site

# A weir has missed nothing that matters if this little usually passes while it is not in.
NEGLIGIBLE = 0.02


@dataclass(frozen=True)
class Counts:
    weirs: tuple[SiteDays, ...] = ()
    fisheries: tuple[SiteDays, ...] = ()
    on_their_way: bool = False
    """One passage site stands alone in the weirs' place."""

    @classmethod
    def passing(cls, site: SiteDays) -> "Counts":
        return cls((site,), on_their_way=True)

    @property
    def sites(self) -> tuple[Site, ...]:
        """Those of the weirs."""
        return tuple(days.site for days in self.weirs)

    @property
    def name(self) -> str:
        if self.fisheries:
            return "Catch plus escapement"
        return self.weirs[0].site.name if len(self.weirs) == 1 else "Weirs combined"

    @property
    def phrase(self) -> str:
        """Its name as it reads inside a sentence."""
        if self.fisheries:
            return "catch plus escapement"
        count = f"the {self.name} count" if len(self.weirs) == 1 else "the count at the weirs"
        return f"this stock's part of {count}" if self._is_part else count

    @property
    def unit(self) -> str:
        return "fish of this stock" if self._is_part else "fish"

    @property
    def _is_part(self) -> bool:
        return any(isinstance(days, ApportionedDays) for days in self.weirs)

    @property
    def changes(self) -> set[int]:
        return {year for weir in self.weirs for year in weir.site.catchability_changes}

    def whole(self, undated: set[tuple[int, Site]]) -> dict[int, Floats]:
        """Seasons that every weir saw through. `undated` are the catches, by year and site, that
        are known only as a season's figure and so would be missing from the days."""
        years = set.intersection(*(set(weir.whole) for weir in self.weirs)) if self.weirs else set()
        seasons = {}
        for year in sorted(years):
            if not any((year, fishery.site) in undated for fishery in self.fisheries):
                catches = [s.daily for fishery in self.fisheries if (s := fishery.series(year))]
                seasons[year] = np.sum([weir.whole[year] for weir in self.weirs] + catches, axis=0)
        return seasons

    def series(self, year: int, through: int) -> Series | None:
        """As the model reads it, from nothing later than that day."""
        return self._sum([weir.series(year, through) for weir in self.weirs], year, through)

    def as_reported(self, inputs: Inputs, year: int) -> Series | None:
        """With each weir's days as its own page gives them."""
        return self._sum([_as_reported(inputs, weir, year) for weir in self.weirs], year, LAST_DAY)

    def _sum(self, weirs: list[Series | None], year: int, through: int) -> Series | None:
        """Over the days that every weir covers, so that one out of action is not read as zero."""
        catches = [fishery.series(year, through) for fishery in self.fisheries]
        parts = [part for part in (*weirs, *catches) if part]
        if not parts:
            return None
        first, last = min(part.first for part in parts), max(part.last for part in parts)
        for weir, own in zip(self.weirs, weirs, strict=True):
            curve = weir.usual_curve(year)
            if curve is None:
                continue
            passed = np.cumsum(curve)
            if own is None:
                last = min(last, int(np.argmax(passed > NEGLIGIBLE)) - 1)
                continue
            if passed[own.first] - curve[own.first] > NEGLIGIBLE:
                first = max(first, own.first)
            if passed[own.last] < 1 - NEGLIGIBLE:
                last = min(last, own.last)
        if last < first:
            return None
        covered = (np.arange(DAYS) >= first) & (np.arange(DAYS) <= last)
        daily = np.sum([part.daily for part in parts], axis=0) * covered
        filled = np.any([part.filled for part in parts], axis=0) & covered
        return Series(daily, filled, first, last, sum(part.variance for part in parts))


def _as_reported(inputs: Inputs, weir: SiteDays, year: int) -> Series | None:
    series, curve = weir.series(year), weir.usual_curve(year)
    if series is None:
        return None
    ends = slice(
        series.first, series.last + 1 if weir_has_finished(inputs, weir.site, year) else None
    )
    if not series.filled.any() and (curve is None or curve[ends].sum() > 1 - NEGLIGIBLE):
        return series  # nothing to fill, so no model need be fitted
    passage = season_passage(inputs, weir.site, year)
    if passage is None or not passage.dates or passage.too_much_missing:
        return series
    days, daily, filled = passage.day_numbers, np.zeros(DAYS), np.zeros(DAYS, dtype=bool)
    daily[days], filled[days] = passage.fish, passage.filled
    return Series(daily, filled, int(days[0]), int(days[-1]))
