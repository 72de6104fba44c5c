"""The record kinds. Each module here holds one table and exposes its `KIND`."""

from importlib import import_module
from pkgutil import iter_modules

from fisheries.kinds.definition import Kind

_modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
KINDS: dict[str, Kind] = {m.KIND.name: m.KIND for m in _modules if hasattr(m, "KIND")}
