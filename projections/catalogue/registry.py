"""Every kind of input and every published table, by name.

Any module of this package may declare `INPUTS` and `TABLES`, and need not be listed.
"""

from importlib import import_module
from pkgutil import iter_modules

from projections import catalogue
from projections.catalogue.specs import InputKind, TableSpec

_LEADING = ("projection_inputs", "projection_tables", "uncertainty", "school_age", "estimates")
"""In the order in which lists show them. The other modules follow by name."""
_NAMES = (*_LEADING, *(module.name for module in iter_modules(catalogue.__path__)))
_MODULES = [import_module(f"{catalogue.__name__}.{name}") for name in _NAMES if name != "registry"]

INPUT_KINDS: dict[str, InputKind] = {
    kind.name: kind for module in _MODULES for kind in getattr(module, "INPUTS", ())
}
TABLES: dict[str, TableSpec] = {
    table.name: table for module in _MODULES for table in getattr(module, "TABLES", ())
}
