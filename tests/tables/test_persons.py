"""Whole persons add up in every direction, stay close, and agree between requests."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.tables.selection import SelectionError, select
from portal.tables.writers import workbook
from projections.ages import age_labels
from projections.analysis import table
from projections.catalogue.registry import TABLES
from projections.finishing import finish
from projections.territory import Department, Territory
from tests.tables.samples import download, every_table, read_workbook, sample

PERSONS = {"round": "persons"}
KINDS = {
    "large": lambda chance, shape: chance.uniform(0, 5000, shape),
    "tiny": lambda chance, shape: chance.uniform(0, 1, shape) ** 4 / 3,
    "sparse": lambda chance, shape: chance.uniform(0, 2, shape) * (chance.random(shape) < 0.3),
    "halves": lambda chance, shape: chance.integers(0, 4, shape) / 2,
    "alike": lambda chance, shape: np.full(shape, chance.choice([0.5, 1 / 3, 0.1, 7.9])),
    "signed": lambda chance, shape: chance.normal(0, 3, shape),
}


def made(name, values, groups=(), **members):
    """`values` are the departments', and the country is their sum."""
    codes = [f"D{number}" for number in range(len(values))]
    sets = {Department(f"G{n}", f"G{n}"): tuple(codes[i] for i in g) for n, g in enumerate(groups)}
    territory = Territory("C", "C", tuple(Department(code, code) for code in codes), sets)
    values = np.concatenate([values.sum(axis=0, keepdims=True), values])
    shared = {"department": ["C", *codes], "year": [2020, 2021], "sex": ["male", "female"]}
    return finish({name: table(name, values, last_estimate=2020, **shared, **members)}, territory)[
        name
    ]


def everything(array, **rounding):
    """Each member and total of each dimension, with every range of ages."""
    ages = array["age"].values.tolist()
    ranges = [f"{a}-{b}" for a in ages[:-1] for b in ages[:-1] if int(a) < int(b)]
    filters = {dim: "all,total" for dim in array.dims if dim in ("sex", "area", "flow")}
    filters["age"] = ",".join(["all", "total", *ranges, *(f"{a}+" for a in ages[1:-1])])
    return select(array, filters | rounding)


def assert_adds_up(array):
    whole = everything(array, **PERSONS)
    assert np.array_equal(whole.values, whole.values.round())
    for at, (dim, members) in enumerate(whole.members.items()):
        sums = {"total": array[dim].values.tolist()} if "total" in members else {}
        if dim == "department":
            sums = array.attrs["groups"] | {"C": [m for m in members if m.startswith("D")]}
        for total, parts in sums.items():
            added = whole.values.take([members.index(part) for part in parts], at).sum(axis=at)
            assert np.array_equal(added, whole.values.take(members.index(total), at)), (dim, total)
    return whole


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.data(), st.sampled_from(list(KINDS)), st.integers(1, 12), st.integers(2, 24))
def test_rounded_tables_add_up_in_every_direction(data, kind, places, oldest):
    chance = np.random.default_rng(data.draw(st.integers(0, 2**32)))
    groups = data.draw(st.lists(st.sets(st.integers(0, places - 1), min_size=1), max_size=3))
    ages = [*map(str, range(oldest)), f"{oldest}+"]
    values = KINDS[kind](chance, (places, 2, 2, len(ages)))
    array = made("net-migration", values, groups, age=ages)
    whole = assert_adds_up(array)
    assert np.abs(whole.values - everything(array).values).max() < 2
    cells = select(array, {"department": "departments", **PERSONS}).values
    assert np.abs(cells - values).max() < 1

    # Another process, asked for one figure alone, gives the same.
    at = [chance.integers(size) for size in whole.values.shape]
    one = {
        dim: str(members[i]) for (dim, members), i in zip(whole.members.items(), at, strict=True)
    }
    assert select(array.copy(), one | PERSONS).values.item() == whole.values[tuple(at)]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.sampled_from(["large", "tiny", "sparse"]), st.integers(2, 3))
def test_areas_add_up_to_the_population_as_it_is_rounded(seed, kind, areas):
    ages = [*map(str, range(11)), "11+"]
    values = KINDS[kind](np.random.default_rng(seed), (5, areas, 2, 2, len(ages)))
    names = ["urban_5000", "urban_rest", "rural"][-areas:]
    by_area = made("population-by-area", values, [(0, 1)], area=names, age=ages)
    whole = assert_adds_up(by_area)
    moved = np.abs(whole.values - everything(by_area).values)
    # Cells and totals come first. A range of ages has no room left by the whole's own rounding.
    assert moved[..., : len(ages) + 1].max() < 2 and moved.max() < 3
    assert whole.values.min() >= 0
    assert not whole.values[everything(by_area).values == 0].any()
    people = made("population", values.sum(axis=1), [(0, 1)], age=ages)
    added = select(by_area, {"area": "total", **PERSONS}).values[:, 0]
    assert np.array_equal(added, select(people, PERSONS).values)


def test_the_countrys_total_is_the_nearest_also_past_the_departments_horizon():
    array, total = sample(), {"department": "total", "sex": "total", "age": "total"}
    assert np.array_equal(
        select(array, total | PERSONS).values, select(array, total).values.round()
    )
    assert np.array_equal(select(array, PERSONS).exists, select(array, {}).exists)


def test_a_country_that_is_not_the_sum_of_its_departments_keeps_its_own_figures():
    array = made("population", np.full((3, 2, 2, 21), 10.4), age=age_labels(100, 5))
    array[0] += 50
    assert np.abs(select(array, PERSONS).values - array.values).max() < 1


def test_every_table_of_counts_can_be_rounded_and_no_other():
    for name, array in every_table().items():
        if TABLES[name].additive:
            assert np.nanmax(np.abs(select(array, PERSONS).values - array.values)) < 2, name
        else:
            with pytest.raises(SelectionError, match="cannot be rounded"):
                select(array, PERSONS)
    with pytest.raises(SelectionError, match="Valid: persons, none"):
        select(sample(), {"round": "tens"})


def test_files_say_that_they_are_rounded_and_the_workbook_adds_up():
    assert any("whole persons" in note for note in download(sample(), PERSONS, language="en").notes)
    assert not any("whole persons" in note for note in download(sample(), language="en").notes)
    written = workbook.write({"population": sample()}, download(sample()).provenance, "en")
    rows = read_workbook(written)["Sex and department"].iter_rows(min_row=8, max_row=11, max_col=5)
    country, *departments = ([cell.value for cell in row[1:]] for row in rows)
    assert all(isinstance(value, int) for value in country)
    assert np.sum(departments, axis=0).tolist() == country
