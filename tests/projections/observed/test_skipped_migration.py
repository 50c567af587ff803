"""Years of migration that an input skips, and a country that is closed to it."""

import numpy as np
import pytest

from projections.plan import compute
from tests.projections import invented
from tests.projections.invented import frame, notes_of, warnings_of
from tests.projections.test_scenario_inputs import COUNTRY, case, corrected, net


def test_every_fifth_year_stands_for_the_years_between():
    revision = case("migration-every-fifth-year")
    result = compute(revision)["main"]
    np.testing.assert_allclose(net(result), [15_000, 15_000])
    assert "2021-2024, 2026-2029" in notes_of(result)
    assert corrected(revision, "main") == ["migration-between-its-years"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({2020: 0, 2025: 500}, [0, 100, 200, 300, 400, *[500] * 5]),
        ({2020: 0, 2030: 1000}, range(0, 1000, 100)),
        ({2021: 100, 2024: 400, 2027: 100}, [0, 100, 200, 300, 400, 300, 200, 100, 100, 100]),
        (
            {2020: 9, 2021: 0, 2025: 400, 2030: 400},
            [9, 0, 100, 200, 300, *[400] * 5],
        ),
        ({2010: 700, 2015: 700, 2020: 700}, [700, *[0] * 9]),
    ],
)
@pytest.mark.parametrize("kind", ["net_migration", "immigration"])
def test_a_sample_of_years_is_joined_by_straight_lines(kind, given, expected):
    result = invented.run(COUNTRY | {kind: frame([*given.values()], year=[*given])})
    np.testing.assert_allclose(net(result), expected, atol=1e-6)


def test_a_typed_hypothesis_fills_the_years_instead():
    given = COUNTRY | {"net_migration": frame(500, year=[2020, 2025])}
    result = invented.run(given, migration={"net_total": 20})
    np.testing.assert_allclose(net(result), [500, 20, 20, 20, 20] * 2)


def test_any_other_hole_is_zero_and_is_warned_of():
    result = invented.run(COUNTRY | {"net_migration": frame(500, year=[2020, 2021, 2024])})
    np.testing.assert_allclose(net(result), [500, 500, 0, 0, 500, 0, 0, 0, 0, 0])
    assert "skips 2022-2023" in warnings_of(result)


def test_a_closed_country_is_closed_in_every_trajectory():
    revision = case("closed-uncertain")
    tables = compute(revision)["main"].tables
    total = tables["population-quantiles"].sel(department="UY", year=2030, sex="total", age="total")
    bounds = total.sel(quantile=["p10", "p90"]).values
    np.testing.assert_allclose(bounds, [819_600, 845_600], rtol=0.001)
    assert not tables["indicators-quantiles"].sel(indicator="net_migration_rate").fillna(0).any()
    assert corrected(revision, "main", "population-quantiles") == ["closed-trajectories"]
    assert corrected(revision, "main") == []
