"""Add a file's years to an input that is already there."""

import pandas as pd

from portal.intake import tidy
from portal.intake.reading import read
from projections.catalogue.dimensions import REGISTER_KINDS, UNDIVIDED
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.report import Note, Report
from projections.territory import Territory
from projections.text import ProjectionError, Text, listed

_NO_YEARS = Text("“{kind}” has no years, so a new file can only replace it.")
_OTHER_COLUMNS = Text(
    "The new years cannot be added, because only one of the two tables is broken down by: "
    "{columns}. Give both the same detail, or replace the whole input."
)
_PART_FOR_WHOLE = Text(
    "The added file has only some months of {years}, and would replace the whole year's total. "
    "Give every month, or first remove that total."
)
_SUMMED = Text("The added file was summed over what the earlier years do not have: {columns}.")
_ADDED = Text("Years added: {years}.")
_REPLACED = Text("The added file replaced the figures that were there for: {years}.")
_FEWER_TERRITORIES = Text("The added file lacks territories that {year} had: {names}.")


def can_append(kind: str) -> bool:
    return any(dimension.name == "year" for dimension in INPUT_KINDS[kind].dimensions)


def merge(
    kind: str, old: pd.DataFrame, new: pd.DataFrame, territory: Territory
) -> tuple[pd.DataFrame, list[Note]]:
    """Each year (or month) in `new` replaces that whole period; the others stay as they were."""
    spec, report = INPUT_KINDS[kind], Report()
    if not can_append(kind) or "year" not in old or "year" not in new:
        raise ProjectionError(_NO_YEARS, kind=spec.label)
    for column, default in (("scenario", ""), ("department", territory.code)):
        if column in old or column in new:
            old, new = (f if column in f else f.assign(**{column: default}) for f in (old, new))
    if kind in REGISTER_KINDS:
        old, new = _with_columns_of(old, new), _with_columns_of(new, old)
    else:
        new = _with_detail_of(old, new, spec, report)
    replaced = _replaced(old, new)
    if kind in REGISTER_KINDS and "month" in old:
        _refuse_part_for_whole(old[replaced], new)
    if added := sorted(set(new["year"]) - set(old["year"])):
        report.note(_ADDED, years=listed(added))
    if replaced.any():
        report.warn(_REPLACED, years=listed(sorted(set(old["year"][replaced]))))
    if "department" in old:
        _warn_of_missing_territories(old, new, territory, report)
    merged = pd.concat([old[~replaced], new], ignore_index=True)
    # The whole must pass the checks that one file with all the years would.
    whole = read(kind, tidy.to_csv(merged), filename=f"{kind}.csv", territory=territory)
    return whole.frame, report.notes


def _with_columns_of(frame: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """A register's rows, as totals in the dimensions that only the other has."""
    lacking = {name: all_ for name, all_ in UNDIVIDED.items() if name in {*other} - {*frame}}
    return frame.assign(**lacking)


def _replaced(old: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """Months join a year's other months, but never its total."""
    year = [column for column in ("scenario", "year") if column in old]
    if "month" not in old:
        return _among(old, new, year)
    old_whole, new_whole = (frame[frame["month"] == UNDIVIDED["month"]] for frame in (old, new))
    meets_total = _among(old, new_whole, year) | _among(old, old_whole, year)
    return _among(old, new, [*year, "month"]) | (_among(old, new, year) & meets_total)


def _refuse_part_for_whole(replaced: pd.DataFrame, new: pd.DataFrame) -> None:
    months = new[new["month"] != UNDIVIDED["month"]].groupby("year")["month"].nunique()
    totals = replaced["year"][replaced["month"] == UNDIVIDED["month"]]
    if years := sorted(set(totals) & set(months.index[months < 12])):
        raise ProjectionError(_PART_FOR_WHOLE, years=listed(years))


def _among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> pd.Series:
    return pd.Series(
        rows.set_index(columns).index.isin(others.set_index(columns).index), rows.index
    )


def _with_detail_of(
    old: pd.DataFrame, new: pd.DataFrame, spec: InputKind, report: Report
) -> pd.DataFrame:
    finer = [d for d in spec.dimensions if d.name in new and d.name not in old]
    coarser = [d for d in spec.dimensions if d.name in old and d.name not in new]
    if coarser or (finer and not (spec.additive and all(d.summable for d in finer))):
        raise ProjectionError(_OTHER_COLUMNS, columns=listed(d.label for d in coarser or finer))
    if not finer:
        return new
    report.note(_SUMMED, columns=listed(d.label for d in finer))
    measures = [column.name for column in spec.columns if column.name in new]
    keys = [column for column in old if column in new and column not in measures]
    return new.groupby(keys, sort=False, as_index=False, observed=True)[measures].sum()


def _warn_of_missing_territories(
    old: pd.DataFrame, new: pd.DataFrame, territory: Territory, report: Report
) -> None:
    last = old["year"].max()
    missing = set(old["department"][old["year"] == last]) - {territory.code, *new["department"]}
    if missing:
        names = (name for code, name in territory.names.items() if code in missing)
        report.warn(_FEWER_TERRITORIES, year=last, names=listed(names))
