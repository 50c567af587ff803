import numpy as np
import pandas as pd
import pytest

from projections.text import ProjectionError
from tests.needs import needs_data
from tests.projections import invented
from tests.projections.invented import PLACES, SEXES, frame, notes_of, run, warnings_of
from validation import areas
from validation.measured import missed

AREAS = ["urban_5000", "urban_rest", "rural"]
COUNTS = np.array([[80, 15, 5], [50, 30, 20], [0, 40, 60]])


def divided(census, inputs=None, **changes):
    return run((inputs or invented.frames()) | {"area_censuses": census}, areas={}, **changes)


def shares(result):
    totals = result.tables["population-by-area"].sum(["sex", "age"])
    return 100 * totals / totals.sum("area")


def assert_adds_up(result):
    by_area = result.tables["population-by-area"]
    population = result.tables["population"].sel(
        year=by_area["year"], department=by_area["department"]
    )
    np.testing.assert_allclose(by_area.sum("area"), population, atol=1e-6, rtol=0)
    assert all(check.passed for check in result.report.checks)


def test_the_simulated_countryside_is_recovered():
    assert not missed(areas.simulated())


@needs_data
def test_the_census_of_2011_meets_both_margins():
    assert not missed(areas.census_2011())


@pytest.mark.parametrize("step", [1, 5])
def test_one_census_holds_the_shares_and_says_so(step):
    result = divided(
        frame(COUNTS, department=PLACES, area=AREAS), step=step, department_horizon=2025
    )
    assert_adds_up(result)
    np.testing.assert_allclose(shares(result).sel(department=PLACES, year=2025), COUNTS, atol=1e-9)
    assert not result.tables["population-by-area"].sel(department="C", area="urban_5000").any()
    assert "held constant" in notes_of(result)
    assert "years without departments" in notes_of(result)


def test_an_area_keeps_its_own_sex_and_ages():
    counts = np.ones((2, 2, 3))
    counts[1, 0], counts[1, :, 2] = 2, 6
    census = frame(counts, area=["urban", "rural"], sex=SEXES, age=["0-14", "15-64", "65+"])
    result = divided(census)
    assert_adds_up(result)
    table = result.tables["population-by-area"].sel(department="UY", year=2030)
    rural = table.sel(area="rural") / table.sum("area")
    assert (
        rural.sel(sex="female", age="30")
        < rural.sel(sex="male", age="30")
        < rural.sel(sex="male", age="75")
    )


def test_departments_areas_are_added_up_for_a_national_projection():
    result = divided(
        frame(COUNTS, department=PLACES, area=AREAS),
        invented.frames(departments=False) | {"departments": invented.frames()["departments"]},
    )
    np.testing.assert_allclose(shares(result).sel(year=2030), [COUNTS.mean(axis=0)])


def test_an_area_that_was_empty_is_not_extrapolated():
    later = np.array([[80, 15, 5], [60, 25, 15], [30, 20, 50]])
    dates = ["2000-01-01", "2010-01-01"]
    result = divided(frame([COUNTS, later], date=dates, department=PLACES, area=AREAS))
    assert_adds_up(result)
    assert "in a census of: Gama" in warnings_of(result)
    assert shares(result).sel(department="B", area="rural", year=2030) < 10


def test_parts_projected_by_components_add_up_to_their_department_and_the_country():
    """A is a wholly urban department; B and C are the urban and rural parts of another."""
    groups = pd.DataFrame({"group": "BC", "department": ["B", "C"], "name": "Norte"})
    census = pd.DataFrame({"department": PLACES, "area": ["urban", "urban", "rural"], "value": 1.0})
    result = divided(census, invented.frames() | {"territory_groups": groups}, consistency="sum")
    invented.assert_sound(result)
    assert_adds_up(result)
    population, by_area = result.tables["population"], result.tables["population-by-area"]
    parts = population.sel(department=["B", "C"]).values
    np.testing.assert_allclose(by_area.sel(department="BC"), parts, atol=1e-6)
    np.testing.assert_allclose(by_area.sel(department="UY", area="rural"), parts[1], atol=1e-6)
    np.testing.assert_allclose(population.sel(department="BC"), parts.sum(axis=0))
    assert "sums of territories" in notes_of(result)


@pytest.mark.parametrize(
    ("census", "message"),
    [
        (frame(1, department=PLACES, area=["urban", "urban_rest"]), "count people twice"),
        (frame(1, department=PLACES[:2], area=AREAS), "has nobody in: Gama"),
        (frame(1, date=["2011-10-04", "2011-10-05"], area=AREAS), "a year apart"),
    ],
)
def test_a_census_that_cannot_divide_says_why(census, message):
    with pytest.raises(ProjectionError, match=message):
        divided(census)
