"""What a publication may tell its readers. Catches can be confidential.

A Result's `details` are never released, as they echo records. Its rows and notes are sorted here.
"""

import re
from collections.abc import Sequence

from estimates.results import Row
from fisheries.models import Site, SiteRole
from publishing.models import Catches

NEVER = max(Catches) + 1
CATCH_WORDS = re.compile(r"catch|caught|harvest|exploitation|guideline|cumulative", re.IGNORECASE)
PLANS = ("guideline", "base_catch")  # for weeks to come, so not what anyone caught
A_DAY = re.compile(r"\d{4}-\d\d-\d\d")
A_NUMBER = re.compile(r"\b(?!(?:19|20)\d\d\b)\d")  # other than a year


class Disclosure:
    def __init__(self, sites: Sequence[Site], catches: Catches) -> None:
        self.catches = catches
        fisheries = [site for site in sites if SiteRole.FISHERY in site.roles]
        self._slugs = {site.slug for site in fisheries}
        names = {name for site in fisheries for name in (site.name, site.party) if name}
        self._names = [re.compile(rf"(?<!\w){re.escape(name)}(?!\w)") for name in names]

    def shows(self, row: Row) -> bool:
        return self._needed_for(row) <= self.catches

    def tells(self, sentence: str) -> bool:
        """A sentence with no figure in it gives no catch away."""
        if not A_NUMBER.search(sentence):
            return True
        if any(name.search(sentence) for name in self._names):
            return self.catches >= Catches.BY_PARTY
        return self.catches >= Catches.TOTAL or not CATCH_WORDS.search(sentence)

    def abridged(self, note: str) -> str:
        """The sentences of a note that may be told, so that a warning outlives its figures."""
        if self.tells(note):
            return note
        first, *_ = re.split(r"(?<=[a-z]\.) (?=[A-Z0-9])", note)
        return first if self.tells(first) else ""

    def _needed_for(self, row: Row) -> int:
        if A_DAY.fullmatch(str(row.by.get("date", ""))):
            return NEVER
        of_one = bool({"party", "gear"} & set(row.by) or self._slugs & set(row.by.values()))
        if not of_one and not CATCH_WORDS.search(row.quantity):
            return Catches.NOTHING
        if {"week", "period"} & set(row.by) and row.quantity not in PLANS:
            return NEVER
        return Catches.BY_PARTY if of_one else Catches.TOTAL
