"""The record kinds. Each module here holds one table and exposes its `KIND`."""

from importlib import import_module
from pkgutil import iter_modules

from fisheries.kinds.definition import Kind
from fisheries.models.areas import Area
from fisheries.models.stocks import Scope

_modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
KINDS: dict[str, Kind] = {m.KIND.name: m.KIND for m in _modules if hasattr(m, "KIND")}
AREA_KINDS = {name: kind.for_area for name, kind in KINDS.items() if kind.of_area}
"""Those recorded at sites, each with its `species` column."""


def kinds_of(scope: Scope) -> dict[str, Kind]:
    """The kinds that can be sent to it and read from it."""
    return AREA_KINDS if isinstance(scope, Area) else KINDS
