"""The school-age population against ANEP's published tables."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pandas as pd

from portal.intake.folder import read_folder
from portal.intake.reading import read
from projections.analysis import Result
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.paths import DATA, FIGURES, ROOT
from validation.measured import Figure, print_table

EXAMPLE = ROOT / "portal" / "examples" / "ejemplo-edad-escolar"
REGISTERS = DATA / "school-age"


@cache
def _results(folder: Path) -> dict[str, Result]:
    return compute(read_folder(folder).revision)


def school_year_births(folder: Path) -> Figure:
    """Before 2023 the school year rests on the births of 2021, which ANEP had only in part."""
    annex = pd.read_csv(FIGURES / "anep_annex5_births.csv").query("year >= 2023")
    ours = [
        float(_results(folder)[name].tables["school-year-births"].loc[year, "school_year"])
        for name, year in zip(annex["scenario"], annex["year"], strict=True)
    ]
    worst = (annex["school_year_births"] - ours).abs().max(skipna=False)
    return Figure("School-year births 2023-2030 against annex 5, worst", worst, 2, " births")


def _against_table_9(folder: Path) -> pd.Series:
    """Each cell's error in per cent, by the year in which its cohort was born."""
    table = pd.read_csv(FIGURES / "anep_table9_school_age_2022_2030.csv")
    ours = [
        float(_results(folder)[name].tables["school-age"].loc[year, str(age)])
        for name, year, age in zip(table["scenario"], table["year"], table["age"], strict=True)
    ]
    return (
        (100 * (ours / table["value"] - 1))
        .abs()
        .set_axis(table["year"] - table["age"])
        .sort_index()
    )


def from_registers() -> Iterator[Figure]:
    yield school_year_births(REGISTERS)
    errors = _against_table_9(REGISTERS)
    for cohorts, cells, limit in (
        ("2010-2022", errors.loc[2010:2022], 1.2),
        ("from 2023", errors.loc[2023:], 0.1),
        ("before 2010 (ANEP corrected their births for omission)", errors.loc[:2009], None),
    ):
        check = f"Table 9, four scenarios, worst cell of the cohorts born {cohorts}"
        yield Figure(check, cells.max(skipna=False), limit)


def against_the_census() -> Iterator[Figure]:
    """ANEP's table 3, from its own estimates and the census of 2011 by single age."""
    example = read_folder(EXAMPLE).revision
    file = DATA / "censuses" / "national_single_age.csv"
    frames = {
        **example.frames,
        "censuses": read("censuses", file.read_bytes(), filename=file.name).frame,
    }
    settings = example.settings.as_data()
    settings["school_age"]["census_omission"] = {2011: 3.06}
    result = compute(Revision(read_settings(settings), frames), scenario="p75")["p75"]
    ours = result.tables["school-age-census"].sel(year=2011, level="total").to_series()
    for name, measure, printed in (
        ("as counted", "difference", -46_740),
        ("corrected for omission", "corrected_difference", -23_169),
    ):
        check = f"The 2011 census {name}, less the estimate, against table 3's {printed:,}"
        # The estimate adds up fifteen figures, each printed to the nearest person.
        yield Figure(check, abs(ours[measure] - printed), 8, " persons")


def bundled_example() -> Iterator[Figure]:
    worst = _against_table_9(EXAMPLE).max(skipna=False)
    yield Figure("The bundled example against table 9, worst cell", worst, 0.1)


def main() -> None:
    first = (
        [*from_registers(), *against_the_census()]
        if DATA.is_dir()
        else [school_year_births(EXAMPLE)]
    )
    print_table([*first, *bundled_example()])
    if not DATA.is_dir():
        print("\nThe other checks need the reference data in ../shared/data.")
