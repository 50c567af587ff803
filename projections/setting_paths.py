"""Read and change nested settings by dotted path."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any


def value_at(data: Mapping[str, Any], path: str) -> Any:
    found: Any = data
    for key in path.split("."):
        found = found.get(key) if isinstance(found, Mapping) else None
    return found


def changed(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with each path set, or unset where its value is None."""
    result = deepcopy(dict(data))
    for path, value in changes.items():
        *sections, name = path.split(".")
        if value is None and value_at(result, path) is None:
            continue
        table = result
        for section in sections:
            table = table.setdefault(section, {})
        if value is None:
            del table[name]
        else:
            table[name] = deepcopy(value)
    return result


def is_within(path: str, section: str) -> bool:
    return path == section or path.startswith(f"{section}.")
