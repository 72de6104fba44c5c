"""What each step of reading one file needs to know, and where it reports."""

from dataclasses import dataclass, field
from functools import cached_property

from fisheries.models import Scope, Stock
from fisheries.reading.dates import Order
from fisheries.reading.findings import Findings
from fisheries.reading.fish_names import FishNames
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
    file_name: str = ""
    other_species: set[str] = field(default_factory=set)  # that a stock passes over

    @cached_property
    def stocks(self) -> list[Stock]:
        """The stock, or all of the area's."""
        return [self.stock] if isinstance(self.stock, Stock) else self.stock.stock_list()

    @cached_property
    def fish_names(self) -> FishNames:
        return FishNames(self.stocks)

    def is_species(self, text: str) -> bool:
        """Whether it is a species' name and no more, as an area's workbook may name its sheets."""
        name, rest = self.fish_names.in_header(text)
        return not isinstance(self.stock, Stock) and bool(name.species) and not rest

    def sheet_of(self, table: Table) -> str:
        """The sheet's name, if a message needs it."""
        return table.sheet.name if self.several_sheets else ""
