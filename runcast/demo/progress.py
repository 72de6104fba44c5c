"""Which simulation a demo follows, and how far it has got. Each is kept as an upload's receipt."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import ClassVar, Self

import numpy as np

from estimates.core import simulation
from estimates.core.simulation import Calendar, Row
from estimates.core.simulation.area import CHINOOK
from estimates.data.stock import calendar_of
from runcast.demo import squeezed_calendar
from runcast.demo.calendar import calendar_opening_on, opening_for, window_of

PAST_SEASONS = 25
PAST_SEASONS_BY_DAY = 10
MIDDLE_ENDS_AT = 0.85  # of the run

Rows = dict[str, dict[str, list[Row]]]
"""By species and kind."""


@dataclass(frozen=True)
class Progress(ABC):
    peak: date
    through: date

    MARK: ClassVar[str]
    SEED: ClassVar[int]

    @staticmethod
    def of(receipt: str) -> "Progress":
        mark, _, days = receipt.partition(":")
        return BY_MARK[mark](*map(date.fromisoformat, days.split("/")))

    @property
    def receipt(self) -> str:
        return f"{self.MARK}:{self.peak}/{self.through}"

    @property
    def days_open(self) -> int:
        return (self.through - self.opening).days + 1

    @property
    def past_the_middle(self) -> bool:
        return bool(self.calendar.run_curve()[: self.days_open].sum() > MIDDLE_ENDS_AT)

    @property
    def over(self) -> bool:
        return self.days_open >= self.calendar.days

    @property
    def years(self) -> range:
        """Those in which its seasons open."""
        return range(self.opening.year - PAST_SEASONS, self.opening.year + 1)

    def on(self, today: date) -> Self:
        """Up to yesterday, which leaves today's catch to the visitor."""
        return replace(self, through=today - timedelta(1))

    @property
    @abstractmethod
    def calendar(self) -> Calendar: ...

    @property
    @abstractmethod
    def opening(self) -> date: ...

    @property
    @abstractmethod
    def season(self) -> int: ...

    @abstractmethod
    def rows(self) -> Rows: ...


class AreaProgress(Progress):
    MARK = "demo-area"
    SEED = 71  # an ordinary season for each species, but a weak one on the South Fork

    @classmethod
    def peaking_before(cls, today: date) -> Self:
        yesterday = today - timedelta(1)
        return cls(peak=yesterday, through=yesterday)

    @property
    def calendar(self) -> Calendar:
        return calendar_opening_on(self.opening)

    @property
    def opening(self) -> date:
        return opening_for(self.peak)

    @property
    def season(self) -> int:
        return calendar_of(window_of(self.calendar, CHINOOK), "end").season_of(self.opening)

    @property
    def area(self) -> simulation.Area:
        return simulation.Area(self.calendar)

    def rows(self) -> Rows:
        history = simulation.simulate_area(self.area, self.years, np.random.default_rng(self.SEED))
        rows = simulation.area_records(
            history, through=self.through, daily_seasons=PAST_SEASONS_BY_DAY + 1
        )
        # The simulation knows a season by the year in which it opens.
        later = self.season - self.opening.year
        for row in (row for kinds in rows.values() for each in kinds.values() for row in each):
            if "year" in row:
                row["year"] += later
        return rows


class RiverProgress(Progress):
    """A demo of Chinook alone, as they were made before there were areas."""

    MARK = "demo"
    SEED = 1

    def on(self, today: date) -> Self:
        return replace(self, through=squeezed_calendar.last_day_of_data(today))

    @property
    def calendar(self) -> Calendar:
        return squeezed_calendar.calendar_peaking_on(self.peak)

    @property
    def opening(self) -> date:
        return self.calendar.opening(self.season)

    @property
    def season(self) -> int:
        return self.peak.year

    def rows(self) -> Rows:
        river = simulation.River(self.calendar)
        history = simulation.simulate(river, self.years, np.random.default_rng(self.SEED))
        return {CHINOOK: simulation.records(history, through=self.through)}


BY_MARK: dict[str, type[Progress]] = {each.MARK: each for each in (AreaProgress, RiverProgress)}
