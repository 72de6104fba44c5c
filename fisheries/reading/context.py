"""What each step of reading one file needs to know, and where it reports."""

from dataclasses import dataclass, field

from fisheries.models import Stock
from fisheries.reading.findings import Findings
from fisheries.reading.questions import Interview
from fisheries.reading.tables import Table
from fisheries.site_names import SiteNames


@dataclass
class Context:
    stock: Stock
    sites: SiteNames
    interview: Interview
    several_sheets: bool = False
    findings: Findings = field(default_factory=Findings)

    def sheet_of(self, table: Table) -> str:
        """The sheet's name, if a message needs it."""
        return table.sheet.name if self.several_sheets else ""
