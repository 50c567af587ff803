import gc

import numpy as np
import pytest

from portal.tables import cube
from portal.tables.selection import SelectionError, select
from projections.ages import age_labels
from projections.catalogue.registry import TABLES
from tests.tables.samples import every_table, sample

POPULATION = sample()
FIVES = sample(age=age_labels(90, 5), year=range(2020, 2045, 5))
SCHOOL = sample("school-age", age=[str(age) for age in range(3, 18)])
QUANTILES = sample(
    "population-quantiles",
    sex=["total", "male", "female"],
    age=["total", "0-4", "5-9", "10-14", "0-14", "15+"],
    quantile=["p2.5", "p50"],
)


def refusal(table, **filters):
    with pytest.raises(SelectionError) as raised:
        select(table, filters)
    return raised.value


def test_no_filter_gives_what_is_stored():
    selection = select(POPULATION, {})
    assert selection.members == {dim: POPULATION[dim].values.tolist() for dim in POPULATION.dims}
    np.testing.assert_array_equal(selection.values, POPULATION.values)


@pytest.mark.parametrize(
    ("table", "dim", "given", "members"),
    [
        (POPULATION, "department", "UY-SA,uy-mo", ["UY-SA", "UY-MO"]),
        (POPULATION, "department", "san jose, SALTO", ["UY-SJ", "UY-SA"]),
        (POPULATION, "department", "total,UY,Uruguay", ["UY"]),
        (POPULATION, "department", "departments", ["UY-MO", "UY-SA", "UY-SJ"]),
        (POPULATION, "department", "Salto..INT", ["UY-SA", "UY-SJ", "INT"]),
        (POPULATION, "sex", "total,all", ["total", "male", "female"]),
        (POPULATION, "sex", "Mujeres,men", ["female", "male"]),
        (POPULATION, "year", "2023,2020-2021,2021", [2020, 2021, 2023]),
        (POPULATION, "year", "2023 ", [2023, 2024]),
        (POPULATION, "year", "first,last", [2020, 2024]),
        (POPULATION, "year", "2020-2024by2", [2020, 2022, 2024]),
        (FIVES, "year", "2021-2033", [2025, 2030]),
        (POPULATION, "age", "0-14,15-64,65 ", ["0-14", "15-64", "65+"]),
        (POPULATION, "age", "65 ,65", ["65+", "65"]),
        (POPULATION, "age", "broad", ["0-14", "15-64", "65+"]),
        (POPULATION, "age", "6..8", ["6", "7", "8"]),
        (POPULATION, "age", "98..", ["98", "99", "100+"]),
        (POPULATION, "age", "by5", age_labels(100, 5)),
        (POPULATION, "age", "by30", ["0-29", "30-59", "60-89", "90+"]),
        (POPULATION, "age", "15..27by5", ["15-19", "20-24", "25-27"]),
        (FIVES, "age", "by10", age_labels(90, 10)),
        (FIVES, "age", "15..24", ["15-19", "20-24"]),
        (SCHOOL, "age", "by6", ["3-8", "9-14", "15-17"]),
        (QUANTILES, "age", "0-14,total,by5", ["0-14", "total", "0-4", "5-9", "10-14", "15+"]),
    ],
)
def test_filters_pick_members(table, dim, given, members):
    assert select(table, {dim: given}).members[dim] == members


def test_totals_and_overlapping_groups_are_sums_of_the_stored_cells():
    filters = {"department": "Salto", "year": "2022", "sex": "total", "age": "6-11,10+,total"}
    cells = POPULATION.sel(department="UY-SA", year=2022).values
    expected = [cells[:, 6:12].sum(), cells[:, 10:].sum(), cells.sum()]
    np.testing.assert_allclose(select(POPULATION, filters).values.ravel(), expected, rtol=1e-14)


def test_the_total_of_departments_is_the_country_even_past_their_horizon():
    total = select(POPULATION, {"department": "total"}).values[0]
    np.testing.assert_array_equal(total, POPULATION.sel(department="UY"))


def test_without_a_stored_country_its_total_counts_no_group_and_needs_every_department():
    table = sample(department=["UY-MO", "UY-SA", "UY-SJ"])
    assert "INT" in table.department
    expected = table.drop_sel(department="INT").sum("department")
    np.testing.assert_allclose(select(table, {"department": "UY"}).values[0], expected)
    partial = sample(department=["UY-MO", "UY-SA"])
    assert refusal(partial, department="total").code == "not_available"


def test_one_sex_is_not_a_total():
    assert refusal(sample(sex=["female"]), sex="total").code == "not_available"


def test_areas_add_up_whichever_of_the_declared_ones_a_revision_has():
    table = sample("population-by-area", area=["urban", "rural"])
    total = select(table, {"area": "total"}).values[:, 0]
    np.testing.assert_allclose(total, table.sum("area", skipna=False))


def test_a_sum_over_a_cell_that_does_not_exist_does_not_exist():
    table = POPULATION.copy()
    table.loc["UY", 2020, "male", "7"] = np.nan
    filters = {"department": "UY", "year": "2020", "sex": "total", "age": "0-4,5-9,total"}
    assert np.isnan(select(table, filters).values.ravel()).tolist() == [False, True, True]


@pytest.mark.parametrize("name", TABLES)
def test_only_counts_are_summed_and_only_over_what_is_summable(name):
    table, spec = every_table()[name], TABLES[name]
    for dimension in spec.dimensions:
        dim = dimension.name
        if dim == "department" or "total" in table[dim].values.tolist():
            continue
        if spec.additive and dimension.summable:
            total = select(table, {dim: "total"}).values.squeeze(spec.dims.index(dim))
            np.testing.assert_allclose(total, table.sum(dim, skipna=False))
        else:
            assert refusal(table, **{dim: "total"}).code == "not_summable"


@pytest.mark.parametrize(
    ("table", "dim", "given", "code", "says"),
    [
        (POPULATION, "department", "UY-XX", "unknown_member", "UY-MO, UY-SA"),
        (POPULATION, "department", "", "unknown_member", "department"),
        (POPULATION, "department", "UY-SA,", "unknown_member", "department"),
        (POPULATION, "department", "UY-SA..UY-MO", "bad_range", "ends before"),
        (POPULATION, "departamento", "UY", "unknown_parameter", "department, year"),
        (SCHOOL, "sex", "male", "unknown_parameter", "year, age"),
        (POPULATION, "year", "2019-2022", "unknown_member", "2020-2024"),
        (POPULATION, "year", "2023-2021", "unknown_member", "2023-2021"),
        (POPULATION, "year", "{valid}", "unknown_member", "{valid}"),
        (FIVES, "year", "2021", "unknown_member", "2020-2040by5"),
        (FIVES, "year", "2020-2030by2", "unknown_member", "2020-2040by5"),
        (POPULATION, "age", "11-6", "unknown_member", "11-6"),
        (POPULATION, "age", "by0", "unknown_member", "by0"),
        (POPULATION, "age", "100", "not_available", "group 100+"),
        (POPULATION, "age", "90-110", "not_available", "group 100+"),
        (POPULATION, "age", "105+", "not_available", "group 100+"),
        (FIVES, "age", "7", "not_available", "group 5-9"),
        (FIVES, "age", "5-11", "not_available", "group 10-14"),
        (FIVES, "age", "by1", "not_available", "group 0-4"),
        (SCHOOL, "age", "0-5", "not_available", "all the ages"),
        (SCHOOL, "age", "15+", "not_available", "all the ages"),
        (QUANTILES, "age", "0-9", "not_summable", "cannot be added up"),
        (QUANTILES, "quantile", "p25", "unknown_member", "p2.5, p50"),
        (sample("life-table", column=["mx", "lx", "Lx"]), "column", "LX", "unknown_member", "mx"),
    ],
)
def test_refusals_name_the_cause(table, dim, given, code, says):
    error = refusal(table, **{dim: given})
    assert (error.code, error.parameter) == (code, dim)
    assert says in error.text.en
    assert error.text.es != error.text.en


def test_the_limit_counts_the_cells_asked_for():
    filters = {"department": "UY", "age": "total"}
    assert select(POPULATION, filters, limit=10).values.size == 10
    with pytest.raises(SelectionError, match="10 cells and the limit is 9"):
        select(POPULATION, filters, limit=9)


def test_an_empty_selection_says_why():
    selection = select(POPULATION, {"department": "Salto", "year": "2024"})
    assert selection.why_empty.en == "The table has figures for Salto only from 2020 to 2023."
    assert "compared" in select(POPULATION, {"year": "2020", "show": "change"}).why_empty.en
    assert select(POPULATION, {"year": "2024"}).why_empty is None


def test_estimates_are_told_from_projections():
    assert [select(POPULATION, {}).status(y) for y in (2021, 2022)] == ["estimate", "projection"]
    assert select(sample(last_estimate=None), {}).status(2020) == "projection"
    assert select(POPULATION, {"show": "change", "base": "2023"}).status(2020) == "projection"


def test_an_index_does_not_outlive_its_table():
    table = sample()
    select(table, {})
    key = id(table)
    assert key in cube._cubes
    del table
    gc.collect()
    assert key not in cube._cubes
