"""Seeded fuzzing: any filter is either refused in words or gives the right sums."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.tables.selection import PARAMETERS, SelectionError, select
from projections.ages import age_group, age_labels
from tests.tables.samples import sample

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=300)
TABLES = [
    sample(),
    sample(age=["0", "1-4", *age_labels(85, 5)[1:]], year=range(2020, 2045, 5)),
    sample("school-age", age=[str(age) for age in range(3, 18)]),
    sample("fertility-rates"),
]
PIECES = [
    *("0", "1", "4", "5", "15", "64", "99", "100", "999", "2020", "2024", "٣", "²", "9" * 5000),
    *("-", "..", "+", " ", ",", "by", "\n", "\0", "{", "{0}", "total", "all", "broad", "last"),
    *("UY", "Salto", "departments", "male", "share", "change", "year", "age"),
]
TERMS = st.lists(st.sampled_from(PIECES), max_size=5).map("".join) | st.text(max_size=8)
AGES = st.integers(0, 22).map(lambda n: 5 * n) | st.integers(0, 110)


@SEEDED
@given(
    st.sampled_from(TABLES),
    st.dictionaries(st.sampled_from([*TABLES[0].dims, *PARAMETERS]), TERMS, min_size=1, max_size=2),
)
def test_any_text_gives_a_selection_or_a_refusal(table, filters):
    try:
        selection = select(table, filters)
    except SelectionError as error:
        assert error.parameter in filters
        assert len(error.text.es) < 600
    else:
        assert selection.values.shape == tuple(map(len, selection.members.values()))
        assert selection.values.size


def single_ages(label):
    group = age_group(label)
    return set(range(group.first, group.stop or 2000))


@SEEDED
@given(st.sampled_from(TABLES[:3]), AGES, AGES | st.none())
def test_an_age_group_is_served_exactly_when_stored_groups_make_it_up(table, first, width):
    label = f"{first}+" if width is None else f"{first}-{first + max(width, 1) - 1}"
    wanted = single_ages(label)
    inside = [age for age in table.age.values.tolist() if single_ages(age) <= wanted]
    if set().union(*map(single_ages, inside)) == wanted:
        expected = table.sel(age=inside).sum("age", skipna=False)
        np.testing.assert_allclose(select(table, {"age": label}).values[..., 0], expected)
    else:
        with pytest.raises(SelectionError):
            select(table, {"age": label})


@pytest.mark.parametrize("table", [TABLES[0], TABLES[2]])
def test_groups_of_any_width_count_everyone_once(table):
    for width in range(1, 100):
        groups = select(table, {"age": f"by{width}"}).values
        np.testing.assert_allclose(groups.sum(axis=-1), table.sum("age", skipna=False))
