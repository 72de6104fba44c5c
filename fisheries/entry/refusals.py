"""Why an entry was not stored, and what its crew can do about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Refusal(Exception):  # noqa: N818
    reasons: list[str]
    held: list[dict[str, str]] = field(default_factory=list)
    """The stored records that stand in its way."""
    choices: list[str] = field(default_factory=list)
    seen: int = 0
    """To be sent back with a choice, which then covers these records and no later ones."""
    may_join: bool = False
    """The crew may also choose "join". A page kept from 0.1.0 could not offer it as a choice."""

    @classmethod
    def of(cls, problems: Iterable[object]) -> "Refusal":
        return cls(list(dict.fromkeys(map(str, problems))))
