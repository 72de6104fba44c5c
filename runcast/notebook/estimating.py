"""An analysis of a loaded stock, asked for with Python's values."""

import warnings
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from datetime import date, datetime
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from estimates import analyses
from estimates.options import Settings, SettingsError, as_text, parse, setting
from runcast.notebook.errors import RuncastError
from runcast.notebook.loading import LoadedStock

if TYPE_CHECKING:
    from estimates.analysis import Analysis
    from estimates.results import Result


@dataclass(frozen=True)
class _Clock(Settings):
    today: date | None = setting(None, "The date at the river")


def estimate(
    stock: LoadedStock,
    analysis: str,
    *,
    year: int | str | None = None,
    as_of: date | str | None = None,
    today: date | str | None = None,
    **settings: object,
) -> "Result":
    """Run an analysis as `runcast estimate` does. Raises `RuncastError`.

    Without `year`, an analysis of one season runs for every season that has data. `as_of` keeps
    to what was known by the end of that day. `today` is the date at the river, by default now.
    Any other keyword is one of the analysis's settings, as a value or as it would be typed.
    """
    if not isinstance(stock, LoadedStock):
        raise RuncastError(f"Give the stock that runcast.load returns, not {stock!r}.")
    # NumPy and SciPy add warning filters as their modules are imported.
    with warnings.catch_warnings():
        from estimates.core.errors import CannotEstimateError
        from estimates.data.inputs import Inputs
        from estimates.questions import Question

        wanted, zone = _analysis_named(analysis), ZoneInfo(stock.description["timezone"])
        asked = {"year": year, "as_of": as_of, **settings}
        query = {name: _as_typed(value, zone) for name, value in asked.items()}
        rows = {kind: stock.records.get(kind, ()) for kind in wanted.kinds}
        try:
            calendar = Inputs.build(stock.description, {}).calendar
            question = Question.parse(wanted, query, calendar, online=False)
            day = parse(_Clock, {"today": _as_typed(today or datetime.now(zone), zone)}).today
            inputs = Inputs.build(stock.description, rows, question.year, question.as_of, day)
            return wanted.run(inputs, question.settings)
        except (CannotEstimateError, SettingsError) as refusal:
            raise RuncastError(str(refusal)) from None


def _analysis_named(name: str) -> "Analysis[Any]":
    """Tries its own module first: an added analysis may import Django's models, and fail here."""
    modules = [module.name for module in iter_modules(analyses.__path__)]
    modules.sort(key=lambda module: module.replace("_", "-") != name)
    known, failures = [], ""
    for module in modules:
        try:
            imported = import_module(f"{analyses.__name__}.{module}")
        except Exception as error:
            failures += (
                f" {analyses.__name__}.{module} cannot be imported here ({type(error).__name__}):"
                " an analysis that imports Django's models runs only through the runcast command."
            )
            continue
        found: Analysis[Any] | None = getattr(imported, "ANALYSIS", None)
        if found and found.name == name:
            return found
        if found:
            known.append(found.name)
    raise RuncastError(f'There is no analysis "{name}" ({", ".join(known)}).{failures}')


def _as_typed(value: object, zone: ZoneInfo) -> str:
    """A value as it would be typed after the command. A moment gives its date at the river."""
    import numpy as np

    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    if isinstance(value, datetime):
        value = (value.astimezone(zone) if value.tzinfo else value).date()
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        items = [_as_typed(item, zone) for item in value]
        value = sorted(items) if isinstance(value, Set) else items
    return as_text(value)
