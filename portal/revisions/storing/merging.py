"""Add a file's years to an input that is already there."""

import pandas as pd

from portal.intake import tidy
from portal.intake.reading import read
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
    new = _with_detail_of(old, new, spec, report)
    period = [column for column in ("scenario", "year", "month") if column in old]
    replaced = old.set_index(period).index.isin(new.set_index(period).index)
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


def _with_detail_of(
    old: pd.DataFrame, new: pd.DataFrame, spec: InputKind, report: Report
) -> pd.DataFrame:
    finer = [d for d in spec.dimensions if d.name in new and d.name not in old]
    coarser = [d for d in spec.dimensions if d.name in old and d.name not in new]
    # Some months of a year, once summed, would pass for the whole of it.
    part_year = "month" not in old and "month" in new and _has_part_of_a_year(new)
    if coarser or part_year or (finer and not (spec.additive and all(d.summable for d in finer))):
        raise ProjectionError(_OTHER_COLUMNS, columns=listed(d.label for d in coarser or finer))
    if not finer:
        return new
    report.note(_SUMMED, columns=listed(d.label for d in finer))
    measures = [column.name for column in spec.columns if column.name in new]
    keys = [column for column in old if column in new and column not in measures]
    return new.groupby(keys, sort=False, as_index=False, observed=True)[measures].sum()


def _has_part_of_a_year(frame: pd.DataFrame) -> bool:
    return bool((frame.groupby("year")["month"].nunique() < 12).any())


def _warn_of_missing_territories(
    old: pd.DataFrame, new: pd.DataFrame, territory: Territory, report: Report
) -> None:
    last = old["year"].max()
    missing = set(old["department"][old["year"] == last]) - {territory.code, *new["department"]}
    if missing:
        names = (name for code, name in territory.names.items() if code in missing)
        report.warn(_FEWER_TERRITORIES, year=last, names=listed(names))
