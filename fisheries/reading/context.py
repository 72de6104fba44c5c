"""What each step of reading one file needs to know, and where it reports."""

from dataclasses import dataclass, field

from fisheries.models import Scope
from fisheries.reading.dates import Order
from fisheries.reading.findings import Findings
from fisheries.reading.questions import Interview
from fisheries.reading.tables import Table
from fisheries.reading.titles import Titles
from fisheries.site_names import SiteNames


@dataclass
class Context:
    stock: Scope
    sites: SiteNames
    interview: Interview
    titles: Titles
    several_sheets: bool = False
    one_table: bool = True  # so that a site or year given for the file can only mean its rows
    findings: Findings = field(default_factory=Findings)
    date_orders: dict[str, set[Order]] = field(default_factory=dict)  # proven so far, by sheet

    def sheet_of(self, table: Table) -> str:
        """The sheet's name, if a message needs it."""
        return table.sheet.name if self.several_sheets else ""
