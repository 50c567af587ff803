"""Figures typed in the browser: how they are stored, and what they make of an input."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from portal.intake import tidy
from portal.intake.reading import read
from projections.catalogue.dimensions import REGISTER_KINDS, SCENARIO, UNDIVIDED
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import Dimension, InputKind
from projections.report import Note
from projections.territory import Territory
from projections.text import ProjectionError, Text, listed

Row = Mapping[str, Any]
"""Members by dimension, and figures by column. One with no figure takes that row out."""
Key = tuple[Any, ...]
Cells = dict[Key, dict[str, Any]]


class Change(NamedTuple):
    """One figure. None stands for there being none."""

    members: dict[str, Any]
    column: str
    old: float | None
    new: float | None


class Outcome(NamedTuple):
    frame: pd.DataFrame
    changes: list[Change]
    warnings: list[Note]
    """Those that the input did not raise before."""
    displaced: list[Change]
    """The changes that were not typed: parts that give way to a total, or a total to its parts."""


def can_type(kind: str) -> bool:
    """Lists of names are not figures."""
    return not any(column.is_text for column in INPUT_KINDS[kind].columns)


def dimensions_for(kind: InputKind, frame: pd.DataFrame | None) -> list[Dimension]:
    """Those that a typed row names. Only a register's rows may differ in detail."""
    is_free = frame is None or kind.name in REGISTER_KINDS
    present = () if frame is None else frame.columns
    own = [dimension for dimension in kind.dimensions if is_free or dimension.name in present]
    return [SCENARIO, *own] if SCENARIO.name in present else own


def whole_of(kind: InputKind, name: str, territory: Territory) -> Any:
    """The member of a row that leaves a dimension out, or None if it cannot."""
    if name == SCENARIO.name:
        return ""
    if name not in kind.optional:
        return None
    if name == "department":
        return territory.code
    keeps_wholes = any("total" in dimension.members for dimension in kind.dimensions)
    return UNDIVIDED.get(name) if keeps_wholes or kind.name in REGISTER_KINDS else None


def as_file(kind: str, rows: Sequence[Row], territory: Territory) -> bytes:
    """CSV with each territory's name beside its code, since a later list may change either."""
    frame = pd.DataFrame(list(rows))
    names = territory.names_ever | {territory.code: ""}
    for dimension in INPUT_KINDS[kind].dimensions:
        if dimension.scale == "territory" and dimension.name in frame:
            frame[f"{dimension.name}_name"] = frame[dimension.name].map(names)
    return tidy.to_csv(frame)


def rows_in(kind: str, data: bytes, territory: Territory) -> list[Row]:
    """The rows that `as_file` wrote, on these territories."""
    spec, codes = INPUT_KINDS[kind], {name: code for code, name in territory.names_ever.items()}
    codes[""] = territory.code
    table = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False).map(tidy.unshielded)
    rows: list[Row] = []
    for cells in table.to_dict("records"):
        row: dict[str, Any] = {}
        for dimension in (d for d in (SCENARIO, *spec.dimensions) if d.name in cells):
            text = row[dimension.name] = cells[dimension.name]
            if dimension.scale == "territory":
                row[dimension.name] = codes.get(cells[f"{dimension.name}_name"], text)
            elif dimension.scale in ("year", "month"):
                row[dimension.name] = 0 if text == "total" else int(text)
        rows.append(row | {c.name: float(cells[c.name]) for c in spec.columns if cells.get(c.name)})
    return rows


def apply(
    kind: str, old: pd.DataFrame | None, rows: Sequence[Row], territory: Territory
) -> Outcome:
    """The input with these rows, which must pass as one file would and hold just what was typed."""
    spec = INPUT_KINDS[kind]
    names = [d.name for d in dimensions_for(spec, old) if old is not None or d.name in rows[0]]
    wholes = {name: whole_of(spec, name, territory) for name in names}

    def cells_of(records: Iterable[Row]) -> Cells:
        return {
            tuple(row.get(name, wholes[name]) for name in names): {
                c.name: row[c.name] for c in spec.columns if pd.notna(row.get(c.name))
            }
            for row in records
        }

    before, typed = cells_of([] if old is None else _records(old)), cells_of(rows)
    if absent := [key for key, figures in typed.items() if not figures and key not in before]:
        raise ProjectionError(Text("There is no row to remove for: {rows}."), rows=_named(absent))
    displaced = _displaced(before, typed, names) if kind in REGISTER_KINDS else set()
    wanted = {key: figures for key, figures in before.items() if key not in displaced}
    wanted |= {key: own and before.get(key, {}) | own for key, own in typed.items()}
    if not (wanted := {key: figures for key, figures in wanted.items() if figures}):
        raise ProjectionError(Text("No figure would be left. Remove the input instead."))
    table = pd.DataFrame([dict(zip(names, key, strict=True)) | own for key, own in wanted.items()])
    idle = [name for name in names if set(table[name]) == {wholes[name]}]
    idle = idle[1:] if idle == names else idle  # A table needs one dimension.
    frame, notes = _checked(kind, table.drop(columns=idle), territory)
    after = cells_of(_records(frame))
    if altered := [key for key in wanted | after if wanted.get(key) != after.get(key)]:
        raise ProjectionError(
            Text(
                "Read as a file, these rows would not be kept as they stand: {rows}. Check the "
                "unit and the age groups, and do not type a total whose parts are there."
            ),
            rows=_named([key for key in altered if key in typed] or altered),
        )
    known = [] if old is None else _checked(kind, old, territory)[1]
    changes = {
        (key, column.name): Change(dict(zip(names, key, strict=True)), column.name, was, now)
        for key in typed | before
        for column in spec.columns
        if (was := before.get(key, {}).get(column.name))
        != (now := after.get(key, {}).get(column.name))
    }
    return Outcome(
        frame,
        list(changes.values()),
        [note for note in notes if note not in known],
        [change for (key, _column), change in changes.items() if key in displaced],
    )


def _records(frame: pd.DataFrame) -> list[Row]:
    return [dict(zip(frame, row, strict=True)) for row in frame.itertuples(index=False, name=None)]


def _checked(
    kind: str, table: pd.DataFrame, territory: Territory
) -> tuple[pd.DataFrame, list[Note]]:
    reading = read(kind, tidy.to_csv(table), filename=f"{kind}.csv", territory=territory)
    return reading.frame, [note for note in reading.notes if note.level == "warning"]


def _displaced(before: Cells, typed: Cells, names: list[str]) -> set[Key]:
    """The rows that count some of the same events as a typed one, in other detail."""
    wholes = [UNDIVIDED.get(name) for name in names]
    return {
        key
        for new, figures in typed.items()
        for key in before.keys() - typed.keys()
        if figures
        and all(a == b or whole in (a, b) for a, b, whole in zip(key, new, wholes, strict=True))
    }


def _named(keys: list[Key]) -> Text:
    rows = (" ".join(str(m) for m in key if m not in ("", *UNDIVIDED.values())) for key in keys)
    return listed(rows, most=5)
