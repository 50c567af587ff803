"""Variants hold even where inputs give the whole future."""

import numpy as np
import pytest

from projections.ages import age_labels
from projections.plan import compute
from tests.projections import invented
from tests.projections.invented import DEATH_RATES, SEXES, frame

GIVEN = invented.frames() | {
    "mortality_rates": frame(
        [DEATH_RATES, 0.8 * DEATH_RATES], year=[2020, 2030], sex=SEXES, age=age_labels(100)
    ),
    "tfr": frame([1.8, 1.4], year=[2020, 2030]),
    "net_migration": frame(np.arange(100, 1200, 100), year=range(2020, 2031)),
}
SCENARIOS = {
    "longer": {"mortality": {"e0_shift": 2}},
    "closed": {"migration": {"international": False}},
    "held": {section: {"held_from": 2022} for section in ("fertility", "mortality", "migration")},
}


@pytest.fixture(scope="module")
def results():
    return compute(invented.revision(GIVEN, scenario=SCENARIOS))


def e0(result):
    return result.tables["life-expectancy"].sel(sex=SEXES)


def test_a_shift_of_life_expectancy_grows_to_the_target_year(results):
    gain = e0(results["longer"]) - e0(results["main"])
    np.testing.assert_allclose(gain[0].sel(year=[2020, 2025, 2030]).T, [[0, 1, 2]] * 2, atol=1e-8)
    np.testing.assert_allclose(gain.sel(year=2030), 2, atol=0.2)
    invented.assert_sound(results["longer"])


def test_a_closed_country_still_has_moves_within_it(results):
    tables = results["closed"].tables
    assert not tables["net-migration"][0].any()
    assert tables["internal-migration"][1].any()
    invented.assert_sound(results["closed"])


def test_held_rates_stay_as_in_their_year(results):
    held, main = results["held"], results["main"]
    assert invented.indicator(held, "tfr")[2030] == pytest.approx(
        invented.indicator(main, "tfr")[2022]
    )
    np.testing.assert_allclose(e0(held).sel(year=2030), e0(main).sel(year=2022))
    net = held.tables["net-migration"][0].sum(["sex", "age"])
    np.testing.assert_allclose(net.sel(year=[2021, 2029]), [200, 300])
