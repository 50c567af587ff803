"""Write the reference: `python -m portal.intake.reference docs/reference.md`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic.fields import FieldInfo

from portal.intake.checks.units import range_of
from portal.intake.choices import CHOICES, FAMILIES
from portal.intake.files import limits
from portal.intake.findings import MAX_PROBLEMS
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import Column, Dimension, InputKind, Section, words_of
from projections.settings import Settings

MARK = "<!-- From here on, written by `python -m portal.intake.reference docs/reference.md`. -->"
_TYPES = {"integer": "whole number", "boolean": "true or false", "string": "text"}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def with_reference(page: str) -> str:
    """A page with everything after the mark written afresh."""
    parts = (_questions(), _limits(), _kinds(), _settings())
    return "\n\n".join([page.partition(MARK)[0] + MARK, *(b for p in parts for b in p)]) + "\n"


def _table(header: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in rows]
    rule = " | ".join(["---"] * len(header.split("|")))
    return "\n".join(f"| {line} |" for line in (header, rule, *lines))


def _codes(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _questions() -> Iterator[str]:
    yield "## Questions"
    rows = [
        (f"`{key}`", _codes(c.answers), c.asked_when) for key, c in {**CHOICES, **FAMILIES}.items()
    ]
    supplied = (
        "The file lacks that column. The answer applies to every row (`year=2011`), or says where "
        "it is: `column-C`, `across`"
    )
    yield _table("key | answers | asked when", [*rows, ("a dimension's name", "", supplied)])


def _limits() -> Iterator[str]:
    yield "## Limits"
    rows = {
        "Size of a file": f"{limits.MAX_UPLOAD_BYTES // 2**20} MB",
        "Size of an XLSX or ODS, unpacked": f"{limits.MAX_UNPACKED_BYTES // 2**20} MB",
        "Cells, out to each sheet's far corner": f"{limits.MAX_CELLS:,}",
        "Cells of titles, headers, notes and wrong labels": f"{limits.MAX_LOOSE_CELLS:,}",
        "Sheets": f"{limits.MAX_SHEETS:,}",
        "Memory to open a workbook (Linux only)": f"{limits.MAX_WORKBOOK_MEMORY // 2**30} GB",
        "Time to open a workbook": f"{limits.MAX_WORKBOOK_SECONDS} s",
        "Problems listed (the rest are counted)": f"{MAX_PROBLEMS}",
    }
    yield _table("what | most", rows.items())


def _kinds() -> Iterator[str]:
    yield "## Kinds of input"
    yield (
        "Columns in [brackets] are optional. Any kind may also have `scenario`. In *counts*, "
        "totals are checked and unknowns spread. *All ages* run from birth to an open group."
    )
    rows = map(_kind, INPUT_KINDS.values())
    yield _table("kind | what it holds | dimensions | figures", rows)


def _kind(kind: InputKind) -> tuple[str, ...]:
    traits = ["*Counts.*"] * kind.additive + ["*All ages.*"] * kind.all_ages
    return (
        f"`{kind.name}`<br>{kind.label.es}",
        " ".join([f"**{kind.label.en}.**", kind.definition.en, *traits]),
        ", ".join(_dimension(dimension, kind) for dimension in kind.dimensions),
        "<br>".join(map(_column, kind.columns)),
    )


def _dimension(dimension: Dimension, kind: InputKind) -> str:
    name = f"[`{dimension.name}`]" if dimension.name in kind.optional else f"`{dimension.name}`"
    is_usual = not dimension.members or list(dimension.members) == ["male", "female"]
    return name if is_usual else f"{name} ({', '.join(dimension.members)})"


def _column(column: Column) -> str:
    name = f"`{column.name}`" if column.required else f"[`{column.name}`]"
    return f"{name}: {column.unit.en}" + ("" if column.is_text else f", {range_of(column).en}")


def _settings(section: type[Section] = Settings, path: str = "") -> Iterator[str]:
    yield f"### `[{path}]`" if path else "## Settings in revision.toml"
    schema, rows, inner = section.model_json_schema(), [], []
    for name, info in section.model_fields.items():
        if table := _section_of(info):
            inner.append((f"{path}.{name}".lstrip("."), table, info))
        else:
            shape = _shape(schema["properties"][name], schema.get("$defs", {}))
            default = _toml(schema["properties"][name].get("default"))
            rows.append((f"`{name}`", shape, default, _meaning(info)))
    yield _table("setting | value | default | meaning", rows)
    for name, table, info in inner:
        heading, *blocks = _settings(table, name)
        yield from (heading, _meaning(info), *blocks)


def _section_of(info: FieldInfo) -> type[Section] | None:
    """A table of its own, as against a small inline one such as `{ male = 1, female = 2 }`."""
    for option in (info.annotation, *get_args(info.annotation)):
        if isinstance(option, type) and issubclass(option, Section):
            return None if set(option.model_fields) == {"male", "female"} else option
    return None


def _meaning(info: FieldInfo) -> str:
    label, help_text, choices = words_of(info)
    options = [f"`{choice}`: {words.en}." for choice, words in choices.items()]
    return " ".join([f"**{label.en}.**", help_text.en, *options])


def _toml(value: object) -> str:
    if value is None or value in ("", [], {}):
        return ""
    return f"`{repr(value).lower() if isinstance(value, bool) else repr(value)}`".replace("'", '"')


def _shape(schema: dict[str, Any], definitions: dict[str, Any]) -> str:
    """A JSON schema in a few words."""

    def of(part: object) -> str:
        return _shape(part, definitions) if isinstance(part, dict) else "table"

    if "$ref" in schema:
        return of(definitions[schema["$ref"].rpartition("/")[2]])
    if "anyOf" in schema:
        return " or ".join(of(option) for option in schema["anyOf"] if option.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return _codes(schema.get("enum") or [schema["const"]])
    if "prefixItems" in schema:
        return f"[{', '.join(map(of, schema['prefixItems']))}]"
    if schema.get("type") == "array":
        return f"list of {of(schema.get('items'))}"
    if "properties" in schema:
        return "{" + ", ".join(f"{k} = {of(v)}" for k, v in schema["properties"].items()) + "}"
    if schema.get("type") == "object":
        values = schema.get("additionalProperties")
        return f"table of {of(values)}" if isinstance(values, dict) else "table"
    if (schema.get("minimum"), schema.get("maximum")) == (1700, 2300):
        return "year"
    bounds = [f"{sign} {schema[key]:.10g}" for key, sign in _BOUNDS.items() if key in schema]
    kind = schema.get("format") or _TYPES.get(schema.get("type", ""), schema.get("type", "any"))
    return " ".join([kind, *bounds])


if __name__ == "__main__":
    file = Path(sys.argv[1])
    file.write_text(with_reference(file.read_text("utf-8")), "utf-8")
