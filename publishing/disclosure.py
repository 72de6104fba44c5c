"""What a publication may tell its readers. Catches can be confidential.

A Result's `details` are never released, as they echo records. Its rows and notes are sorted here.
"""

from collections.abc import Sequence

from estimates.analysis import all_analyses
from estimates.notes import TEXT, Discloses, Note
from estimates.results import Result, Row
from fisheries.models import Site, SiteRole
from publishing import quantities
from publishing.models import Catches

ALLOWED = {
    Catches.NOTHING: Discloses.NOTHING,
    Catches.TOTAL: Discloses.TOTAL_CATCH,
    Catches.BY_PARTY: Discloses.FISHERY_CATCH,
}


class Disclosure:
    def __init__(self, sites: Sequence[Site], catches: Catches) -> None:
        self.allowed = ALLOWED[catches]
        self._fisheries = {site.slug for site in sites if SiteRole.FISHERY in site.roles}

    def rows(self, result: Result) -> list[Row]:
        """Those that may be released."""
        return [row for row in result.rows if self._disclosed_by(result, row) <= self.allowed]

    def withheld_rows(self, result: Result) -> list[Row]:
        return [row for row in result.rows if self._disclosed_by(result, row) > self.allowed]

    def sentence(self, result: Result, note: Note) -> str:
        """One of the Result's notes as it may be told. Empty if none of it may be."""
        return note.published(self._allowed_in(result, note))

    def withheld_notes(self, result: Result) -> list[Note]:
        """Those that are left out, or told without their figures."""
        return [n for n in result.typed_notes if n.discloses > self._allowed_in(result, n)]

    def _allowed_in(self, result: Result, note: Note) -> Discloses:
        """A plain sentence declares nothing, but cannot tell of catches that were never read."""
        harmless = note.code == TEXT.code and not _reads_catches(result.analysis)
        return note.discloses if harmless else self.allowed

    def _disclosed_by(self, result: Result, row: Row) -> Discloses:
        analysis, quantity = result.analysis, row.quantity
        if "date" in row.by and analysis not in quantities.REPLAYS:
            return Discloses.DAILY_CATCH  # or a day's count, which is not published either
        undeclared = not quantities.is_declared(analysis, quantity) and _reads_catches(analysis)
        if undeclared or self._is_of_one_fishery(result, row):
            level = Discloses.FISHERY_CATCH
        elif quantities.tells_catch(analysis, quantity):
            level = Discloses.TOTAL_CATCH
        else:
            return Discloses.NOTHING
        by_week = "week" in row.by or "period" in row.by
        return Discloses.DAILY_CATCH if by_week and quantity not in quantities.PLANS else level

    def _is_of_one_fishery(self, result: Result, row: Row) -> bool:
        groups = set(row.by.values())
        if setting := quantities.OF_A_CHOSEN_SITE.get((result.analysis, row.quantity)):
            groups.add(result.settings[setting])
        return "party" in row.by or "gear" in row.by or bool(groups & self._fisheries)


def _reads_catches(analysis: str) -> bool:
    return any(kind in quantities.CATCH_KINDS for kind in all_analyses()[analysis].kinds)
