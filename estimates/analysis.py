"""An analysis, declared once. Its command, task, page and API route follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Any, Generic

from django.utils import timezone

from estimates import analyses
from estimates.core.errors import CannotEstimateError
from estimates.inputs import Inputs
from estimates.options import S
from estimates.report import Report, Shown
from estimates.results import Findings, Result, plain
from fisheries.kinds import KINDS
from fisheries.models import Site, Stock

VERSION = version("runcast")


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis(Generic[S]):
    name: str
    label: str
    """Its page's name, as a biologist would say it."""
    description: str
    kinds: tuple[str, ...]
    """Every record kind that it reads."""
    needs: tuple[str, ...]
    """A season has data for it when it has records of any of these kinds. Empty: it needs none."""
    settings: type[S]
    compute: Callable[[Inputs, S], Findings]
    page: Callable[[Shown], Report] | None = None
    seasonal: bool | Callable[[S], bool] = True
    """Whether it is of one season. Otherwise it spans the years, and a year is optional."""
    dated: bool = False
    """Whether its page offers to replay an earlier date."""
    suits: Callable[[Stock, Sequence[Site]], bool] | None = None
    """A further condition for listing it among a stock's pages. It may not query."""
    order: int = 50
    """Its place among the pages and in the queue, lowest first."""
    slow: bool = False
    """Takes seconds, so a worker runs only one such at a time."""
    drawn_ahead: bool = False
    """Whether a worker draws its page, which may then depend on neither request nor role."""

    def is_seasonal(self, settings: S) -> bool:
        return self.seasonal if isinstance(self.seasonal, bool) else self.seasonal(settings)

    def seasons(self, stock: Stock) -> list[int]:
        return stock.years(*self.needs)

    def newest_season(self, stock: Stock) -> int:
        """A year mistyped into the future does not take over the pages."""
        this_year = stock.today().year
        seasons = self.seasons(stock) or [this_year]
        return max((year for year in seasons if year <= this_year), default=seasons[0])

    def has_data(self, stock: Stock) -> bool:
        return not self.needs or bool(self.seasons(stock))

    def applies_to(self, stock: Stock, sites: Sequence[Site]) -> bool:
        return self.has_data(stock) and (self.suits is None or self.suits(stock, sites))

    def run(self, inputs: Inputs, settings: S) -> Result:
        """Without a year, an analysis of one season runs for every season that has data."""
        if inputs.year is None and self.is_seasonal(settings):
            findings = self._every_season(inputs, settings)
        else:
            findings = self.compute(inputs, settings)
        names = [(row.quantity, *sorted(row.by.items())) for row in findings.rows]
        if len(set(names)) < len(names):
            raise RuntimeError(f"{self.name} gave two rows the same name.")
        result = Result(
            stock=inputs.stock.slug,
            analysis=self.name,
            year=inputs.year,
            as_of=inputs.as_of or findings.as_of,
            settings=asdict(settings),
            inputs_hash=inputs.digest,
            version=VERSION,
            computed_at=timezone.now().replace(microsecond=0),
            rows=findings.rows,
            tests=findings.tests,
            notes=["These data are simulated."] * inputs.stock.simulated + findings.notes,
        )
        # Through JSON's types, so that a fresh Result and a stored one are alike.
        extra = {"details": plain(findings.details), "summary": plain(findings.summary)}
        return Result.from_dict(result.as_dict(), **extra)

    def _every_season(self, inputs: Inputs, settings: S) -> Findings:
        years = sorted({r.year for name in self.needs for r in inputs.tables.get(name, ())})
        merged = Findings()
        for year in years:
            try:
                one = self.compute(inputs.at(year), settings)
            except CannotEstimateError as refusal:
                merged.notes.append(f"{year}: {refusal}")
                continue
            merged.rows += [replace(row, by={"year": year, **row.by}) for row in one.rows]
            merged.tests += [replace(test, by={"year": year, **test.by}) for test in one.tests]
            merged.notes += [f"{year}: {note}" for note in one.notes]
        if not merged.rows:
            wanted = " or ".join(KINDS[name].label.lower() for name in self.needs)
            raise CannotEstimateError(merged.notes[-1] if merged.notes else f"It needs {wanted}.")
        return merged


@cache
def all_analyses() -> dict[str, Analysis[Any]]:
    """By name, in their order. Imported when first wanted, as SciPy is slow to load."""
    names = [module.name for module in iter_modules(analyses.__path__)]
    modules = [import_module(f"{analyses.__name__}.{name}") for name in names]
    found = [module.ANALYSIS for module in modules if hasattr(module, "ANALYSIS")]
    return {each.name: each for each in sorted(found, key=lambda each: (each.order, each.name))}
