"""Where the estimates, which Set-up may not import, tell it what they have noticed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fisheries.models import Stock


@dataclass(frozen=True)
class WeirPair:
    """Two weirs that seem to count the same fish, by their slugs."""

    downstream: str
    upstream: str
    why: str
    exceeds_run: bool = False
    """The lower one does by itself, so other stocks seem to pass there too."""


weir_pairs: list[Callable[[Stock], Sequence[WeirPair]]] = []
"""An app appends to this in its `ready`. What it returns may be out of date."""
