import numpy as np
import pytest

from portal.tables.selection import SelectionError, select
from tests.tables.samples import every_table, sample

BIRTHS = sample("births", year=range(2020, 2045, 5))
POPULATION = sample()


def test_a_share_is_of_the_whole_table_and_not_of_what_was_selected():
    cells = POPULATION.sel(department="UY-SA", year=2022).values
    filters = {"department": "Salto", "year": "2022", "sex": "female", "age": "65+"}
    for share_of, whole in (
        ({}, cells[1].sum()),
        ({"share_of": "sex"}, cells[:, 65:].sum()),
        ({"share_of": "age,sex"}, cells.sum()),
        ({"share_of": "department"}, POPULATION.loc["UY", 2022, "female"][65:].sum().item()),
    ):
        selection = select(POPULATION, filters | share_of | {"show": "share"})
        assert selection.values.item() == pytest.approx(100 * cells[1, 65:].sum() / whole)
        assert selection.unit().en == "per cent"


def test_by_default_a_share_is_over_the_last_dimension_that_is_broken_down():
    filters = {"department": "departments", "sex": "total", "age": "total", "show": "share"}
    selection = select(POPULATION, filters | {"year": "2020"})
    assert selection.transform.share_of == ("department",)
    assert selection.values.sum() == pytest.approx(100)


def test_change_is_on_the_previous_year_of_the_table_and_the_first_has_none():
    values = select(BIRTHS, {"year": "2020,2035", "show": "change"}).values
    assert np.isnan(values[:, 0]).all()
    np.testing.assert_allclose(values[:, 1], BIRTHS.sel(year=2035) - BIRTHS.sel(year=2030))


def test_change_over_consecutive_years_from_the_first():
    values = select(BIRTHS, {"show": "change"}).values
    np.testing.assert_allclose(values, BIRTHS - BIRTHS.shift(year=1))


def test_change_from_a_base_year_which_need_not_be_selected():
    selection = select(BIRTHS, {"year": "2035", "show": "percent_change", "base": "2025"})
    expected = 100 * (BIRTHS.sel(year=2035) / BIRTHS.sel(year=2025) - 1)
    np.testing.assert_allclose(selection.values[:, 0], expected)
    assert selection.shown_as.es == "Variación (%) respecto de 2025"


def test_there_is_no_percentage_of_zero_or_less():
    table = sample("net-migration").copy()
    table.loc["UY", 2020, "male"] = [0, -5, 5, 5, 5]
    filters = {"department": "UY", "year": "2021", "sex": "male", "show": "percent_change"}
    assert np.isnan(select(table, filters).values.ravel()).tolist() == [True] * 2 + [False] * 3
    with pytest.raises(SelectionError, match="never negative"):
        select(table, {"show": "share"})


@pytest.mark.parametrize(
    ("name", "filters", "parameter"),
    [
        ("life-expectancy", {"show": "share"}, "show"),
        ("births-quantiles", {"show": "change"}, "show"),
        ("births", {"show": "rate"}, "show"),
        ("births", {"base": "2020"}, "base"),
        ("births", {"show": "change", "share_of": "sex"}, "share_of"),
        ("births", {"show": "change", "base": "1990"}, "base"),
        ("births", {"show": "change", "base": "2020-2021"}, "base"),
        ("births", {"show": "share", "share_of": "year"}, "share_of"),
        ("components", {"show": "share", "share_of": "component"}, "share_of"),
        ("births", {"rows": "age"}, "rows"),
        ("births", {"rows": "sex", "columns": "sex"}, "columns"),
    ],
)
def test_what_makes_no_sense_is_refused(name, filters, parameter):
    with pytest.raises(SelectionError) as raised:
        select(every_table()[name], filters)
    assert raised.value.parameter == parameter
