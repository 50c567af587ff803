"""A selection knows what each of its figures rests on, whatever was done to them."""

import numpy as np
import pytest

from portal.tables import marks
from portal.tables.selection import select
from projections.basis import ADJUSTED, GIVEN, MODELLED, PROJECTED, Basis, projected_after
from tests.tables.samples import before_basis, every_table, registered_deaths, sample

WHOLE = {"department": "UY", "sex": "total", "age": "total"}


def initials(levels):
    return "".join(marks.CODES[level][0] for level in levels.ravel())


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({}, "ggmp"),
        ({"round": "persons"}, "ggmp"),
        ({"sex": "male"}, "gamp"),
        ({"age": "0-9"}, "gamp"),
        ({"age": "0-4"}, "aamp"),
        ({"year": "2019", "age": "10+,total,5-9"}, "gga"),
        ({"year": "2019", "department": "UY-SJ,INT,UY-SA"}, "gmm"),
        ({"year": "2019-2020", "age": "10+", "show": "share"}, "ga"),
        ({"year": "2019", "department": "UY-SA,UY-MO", "show": "share"}, "mg"),
        ({"year": "2020+", "show": "change"}, "gmp"),
        ({"year": "2019-2020", "show": "change", "base": "2021"}, "mm"),
        ({"year": "2019", "show": "percent_change", "base": "2022"}, "p"),
    ],
)
def test_a_figure_is_as_weak_as_what_it_is_made_of(filters, expected):
    selection = select(registered_deaths(), WHOLE | filters)
    assert (selection.basis.shape, selection.basis.dtype) == (selection.values.shape, np.int8)
    assert initials(selection.basis) == expected


def test_a_share_is_as_weak_as_its_total():
    table = sample("annual-births")
    levels = projected_after(table, GIVEN).broadcast_like(table["department"]).copy()
    levels.loc[{"department": "UY", "year": 2020}] = ADJUSTED
    table = table.assign_attrs(basis=Basis(levels))
    filters = WHOLE | {"department": "UY-MO", "year": "2020-2021"}
    assert initials(select(table, filters).basis) == "gg"
    assert initials(select(table, filters | {"show": "share"}).basis) == "ag"


def test_a_mean_of_both_sexes_takes_the_weaker():
    table = sample("life-expectancy")
    by_sex = Basis(table["sex"].copy(data=[GIVEN, MODELLED]))
    table = table.assign_attrs(boys=[0.5] * 5, basis=by_sex)
    selection = select(table, {"department": "UY", "year": "2020", "sex": "male,total"})
    assert initials(selection.basis) == "gm"


def test_a_projected_figure_is_marked_only_in_a_year_headed_as_an_estimate():
    assert initials(select(registered_deaths(), WHOLE).marks) == "ggmg"
    early = registered_deaths().assign_attrs(last_estimate=2022)
    assert initials(select(early, WHOLE).marks) == "ggmp"


def test_a_cell_that_does_not_exist_is_never_marked():
    selection = select(registered_deaths(), {"department": "UY-SA", "year": "2022"})
    assert not selection.exists.any() and marks.note(selection.basis) == []


def test_the_grid_has_each_figures_own_basis():
    filters = {"department": "UY-SA,UY-MO", "sex": "male", "rows": "year"}
    selection = select(registered_deaths(), WHOLE | filters)
    assert [*map(initials, selection.on_grid(selection.basis))] == ["mg", "ma", "mm"]


def test_every_table_has_a_basis_unless_it_was_stored_before_there_was_one():
    for table in every_table().values():
        assert select(table, {}).basis.shape == table.shape
        old = select(before_basis(table), {})
        assert old.basis is None and old.marks is None


def test_the_weakest_is_unknown_if_any_part_is():
    assert marks.weakest([GIVEN, PROJECTED], [ADJUSTED, MODELLED]).tolist() == [ADJUSTED, PROJECTED]
    assert marks.weakest([GIVEN], None) is None


def test_the_note_explains_only_the_marks_in_use():
    (line,) = marks.note([GIVEN, MODELLED], None)
    assert line.en == "ᵐ Modelled. A past figure that was not given, and comes from a model."
    assert line.es.startswith("ᵐ Modelado. Una cifra del pasado")
