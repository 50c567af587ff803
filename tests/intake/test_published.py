"""Files as their publishers saved them, against tidy copies that were made independently."""

import pandas as pd
import pytest

from portal.intake.reading import read
from portal.intake.tidy import pack, to_csv
from tests.intake.samples import cells, said
from tests.needs import needs_data
from tests.paths import DATA

pytestmark = needs_data


def published(kind, pattern):
    (path,) = DATA.glob(pattern)
    result = read(kind, path.read_bytes(), filename=path.name)
    assert pack(read(kind, to_csv(result.frame), filename="tidy.csv").frame) == pack(result.frame)
    return result


def tidy(name, *keys):
    return pd.read_csv(DATA / name, dtype={"age": str}).groupby(list(keys))["value"].sum()


def test_the_workbook_of_revision_2013():
    result = published("population", "as-published/ine_rev2013_*.xls")
    expected = tidy(
        "expected/ine2013_population_by_department.csv", "department", "year", "sex", "age"
    )
    assert cells(result) == pytest.approx(expected.to_dict(), rel=1e-9)  # Ten digits there.
    assert "no label were left out (19)" in said(result, "warning")
    assert "“Hoja1”" in said(result, "warning")


def test_the_crosstab_of_deaths():
    result = published("deaths", "as-published/msp_defunciones_*.xlsx")
    assert "1996 adds up to only 515" in said(result, "warning")
    frame = result.frame.query("year > 1996")
    ages = frame["age"].where(frame["age"].astype(int) < 100, "100+")
    found = frame.groupby(["year", "sex", ages])["value"].sum()
    assert result.frame["value"].sum() == pytest.approx(779_344)

    # The tidy copy lacks the deaths of unknown sex. Spreading its unknown ages gives a floor.
    copy = tidy("vitals/deaths.csv", "year", "sex", "age").unstack()
    known = copy.drop(columns="unknown")
    floor = known.mul(copy.sum(axis=1) / known.sum(axis=1), axis=0).stack()
    extra = found - floor
    assert (len(extra), extra.min() > -1e-9) == (len(floor), True)
    of_unknown_sex = frame["value"].sum() - copy.to_numpy().sum()
    assert extra.abs().sum() == pytest.approx(of_unknown_sex)
    assert of_unknown_sex <= 291
    assert (extra.abs().groupby("year").sum() < 1e-9).any()


def test_the_series_of_births():
    found = cells(published("births", "as-published/nacimientos_*.csv"))
    assert (list(found), found[1875]) == (list(range(1875, 2021)), 17373)
    expected = tidy("vitals/births.csv", "year").loc[:2020].to_dict()
    assert {year: found[year] for year in expected} == expected


def test_the_matrix_of_flows():
    found = cells(published("migration_flows", "as-published/migracion_*2011.csv"))
    assert found == tidy("revision-2013/migration_flows.csv", "origin", "destination").to_dict()


def test_births_by_department():
    result = published("births", "vitals/births_by_department.csv")
    given = tidy("vitals/births_by_department.csv", "department", "year")
    local = result.frame.query("department != 'UY'").groupby("year")["value"].sum()
    assert local.to_dict() == pytest.approx(
        given.drop(["UY", "Extranjero"]).groupby("year").sum().to_dict()
    )
    assert said(result, "warning") == "These years are missing: 1998."


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("births", "vitals/births.csv"),
        ("tfr", "vitals/tfr.csv"),
        ("fertility_rates", "vitals/fertility_rates.csv"),
        ("net_migration_per_thousand", "vitals/net_migration_per_thousand.csv"),
        ("censuses", "censuses/national_single_age.csv"),
        ("department_totals", "censuses/department_totals.csv"),
        ("area_censuses", "censuses/2011_by_department_and_area.csv"),
        ("tfr_panel", "un/wpp2019_tfr_5y_all.csv"),
        ("tfr_panel_countries", "un/wpp2024_countries.csv"),
    ],
)
def test_tidy_files_read_as_they_are(kind, name):
    frame = published(kind, name).frame
    given = pd.read_csv(DATA / name, dtype=frame.dtypes.to_dict())
    assert sorted(given[list(frame)].values.tolist()) == sorted(frame.values.tolist())
