"""A number of fish with its error."""

from dataclasses import dataclass
from math import hypot
from statistics import NormalDist

from estimates.results import By, Row


@dataclass(frozen=True)
class Amount:
    """A number of fish, its SE, and how far its interval reaches. None is unknown; 0 is exact."""

    fish: float | None
    se: float | None = None
    below: float | None = None
    above: float | None = None

    @classmethod
    def exact(cls, fish: float) -> "Amount":
        return cls(fish, 0, 0, 0)

    @classmethod
    def normal(cls, fish: float, se: float, level: float) -> "Amount":
        reach = se * NormalDist().inv_cdf((1 + level) / 2)
        return cls(fish, se, reach, reach)

    @classmethod
    def of(cls, row: Row) -> "Amount":
        if row.estimate is None or row.lower is None or row.upper is None:
            return cls(row.estimate, row.se)
        return cls(row.estimate, row.se, row.estimate - row.lower, row.upper - row.estimate)

    def __add__(self, other: "Amount") -> "Amount":
        """Independent errors add in squares, on each side (Zou and Donner 2008)."""
        if self.fish is None or other.fish is None:
            return Amount(None)
        pairs = (self.se, other.se), (self.below, other.below), (self.above, other.above)
        errors = [None if a is None or b is None else hypot(a, b) for a, b in pairs]
        return Amount(self.fish + other.fish, *errors)

    def __sub__(self, other: "Amount") -> "Amount":
        return self + Amount(other.fish and -other.fish, other.se, other.above, other.below)

    def row(self, quantity: str, by: By, level: float) -> Row:
        if self.fish is None or self.below is None or self.above is None:
            return Row(quantity, self.fish, by, self.se)
        lower, upper = self.fish - self.below, self.fish + self.above
        lower = max(lower, 0) if self.fish >= 0 else lower  # a net count may be negative
        return Row(quantity, self.fish, by, self.se, lower, upper, level)


NO_FISH = Amount.exact(0)
