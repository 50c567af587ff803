"""Mortality and the oldest ages against INE's Revisión 2025, and New Zealand's own deaths."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from portal.intake.folder import read_folder
from portal.intake.reading import read
from projections.ages import Array
from projections.analysis import Tables
from projections.catalogue.dimensions import SEXES
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.paths import DATA, FIGURES
from validation.measured import Figure, print_table

_SEXES = ("men", "women")
_SMOOTHINGS = {"topals": "default smoothing", "heligman_pollard": "Heligman-Pollard"}


def revision_2025() -> Iterator[Figure]:
    revision = _folder("revision-2025")
    tables = _run(revision, net_internal_migration_rate=None)
    total = tables["population"].sel(department="UY").sum(["sex", "age"]).to_series()
    published = pd.read_csv(FIGURES / "ine2025_results_totals.csv", index_col="year")["value"]
    years = published.loc[2023:].index
    worst = np.abs(total[years] / published[years] - 1).max()
    yield Figure(
        f"Revisión 2025: national total, worst of {len(years)} years from 2023 to 2070",
        100 * worst,
        0.3,
    )
    in_2045 = pd.read_csv(FIGURES / "ine2025_results_2045.csv", index_col=["age", "sex"])["value"]
    errors = _aged_90(tables, 2045) / in_2045["90+"][list(SEXES)].to_numpy() - 1
    for name, error in zip(_SEXES, errors, strict=True):
        yield Figure(f"Revisión 2025: {name} aged 90+ in 2045", 100 * error, 2)


def new_zealand(*smoothings: str) -> Iterator[Figure]:
    revision = _folder("other-countries/new-zealand")
    plain = _aged_90(_run(revision, {"smoothing": "none"}), 2016)
    for smoothing in smoothings or ("topals",):
        moved = _aged_90(_run(revision, {"smoothing": smoothing}), 2016) / plain - 1
        yield Figure(
            f"New Zealand: 90+ in 2016, {_SMOOTHINGS[smoothing]} against none, worse sex",
            100 * np.abs(moved).max(),
            5 if smoothing == "topals" else None,
        )


def oldest_from_2011() -> Iterator[Figure]:
    later = _folder("revision-2025").inputs.array("population")
    estimated = later.sel(department="UY", year=2023, sex=list(SEXES), age="90+").values
    for smoothing, label in (_SMOOTHINGS | {"none": "no smoothing"}).items():
        ours = _aged_90(_run(_folder("revision-2013"), {"smoothing": smoothing}), 2023)
        for name, error in zip(_SEXES, ours / estimated - 1, strict=True):
            yield Figure(
                f"From 2011: {name} aged 90+ in 2023 against INE's later estimate, {label}",
                100 * error,
            )


def model_family() -> Iterator[Figure]:
    """INE compared the families, and took West at 92 years."""
    revision, path = _folder("revision-2013"), DATA / "un" / "model_life_tables_abridged.csv"
    families = read("model_life_tables", path.read_bytes(), filename=path.name).frame
    best, west = (
        _aged_90(_run(revision, named, model_life_table=None, model_life_tables=families), 2050)
        for named in ({}, {"model_family": "CD_West"})
    )
    yield Figure(
        "Revisión 2013: 90+ in 2050 with the best of the UN's nine families, against naming West",
        np.abs(best - west).max(),
        0,
        " persons",
    )


@cache
def _folder(name: str) -> Revision:
    return read_folder(DATA / name).revision


def _run(
    revision: Revision, mortality: dict | None = None, **inputs: pd.DataFrame | None
) -> Tables:
    settings = revision.settings.as_data()
    settings["mortality"] |= mortality or {}
    frames = {
        kind: rows for kind, rows in {**revision.frames, **inputs}.items() if rows is not None
    }
    return compute(Revision(read_settings(settings), frames))["main"].tables


def _aged_90(tables: Tables, year: int) -> Array:
    """The country's people aged 90 and over, by sex."""
    return tables["population"].sel(year=year, sex=list(SEXES)).values[0, :, 90:].sum(axis=-1)


def main() -> None:
    if not DATA.is_dir():
        print("These checks need the reference data in ../shared/data.")
        return
    print_table(
        [*revision_2025(), *new_zealand(*_SMOOTHINGS), *oldest_from_2011(), *model_family()]
    )
