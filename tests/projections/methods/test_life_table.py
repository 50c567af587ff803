import numpy as np
import pandas as pd
import pytest

from projections.methods import life_table
from projections.text import ProjectionError
from tests.needs import needs_data
from tests.paths import DATA
from tests.projections.invented import DEATH_RATES

ABRIDGED = [0, 1, *range(5, 90, 5)]


def test_a_constant_rate_gives_its_inverse_as_life_expectancy():
    assert life_table.from_rates(np.full((2, 101), 0.02)).ex == pytest.approx(np.full((2, 101), 50))


@pytest.mark.parametrize("starts", [range(101), ABRIDGED, range(0, 90, 5)])
def test_deaths_rates_and_probabilities_give_one_table(starts):
    rates = life_table.from_rates(DEATH_RATES).abridged(list(starts)).mx
    table = life_table.from_rates(rates, starts)
    exposure = np.full(rates.shape, 5000.0)
    assert table.mx == pytest.approx(rates)
    assert life_table.from_deaths(rates * exposure, exposure, starts).Lx == pytest.approx(table.Lx)
    again = life_table.from_probabilities(table.qx, starts, open_rate=rates[:, -1])
    assert again.Lx == pytest.approx(table.Lx, rel=1e-5)
    assert table.e0 == pytest.approx(life_table.from_rates(DEATH_RATES).e0, abs=0.03)


def test_probabilities_alone_close_the_table_near_the_truth():
    whole = life_table.from_rates(DEATH_RATES)
    closed = life_table.from_probabilities(whole.abridged(ABRIDGED).qx, ABRIDGED)
    assert closed.e0 == pytest.approx(whole.e0, abs=0.2)


@needs_data
def test_the_coale_demeny_west_tables_are_rebuilt_from_their_rates():
    west = pd.read_csv(DATA / "un" / "cd_west_abridged.csv").query("40 <= e0 <= 100")
    for (sex, e0), rows in west.groupby(["sex", "e0"]):
        table = life_table.from_rates(rows["mx"].to_numpy(), rows["age"], male=sex == "male")
        assert table.e0 == pytest.approx(e0, abs=0.1)


@pytest.mark.parametrize("rate", [0.41, 0.9, 3.0])
def test_an_abridged_rate_too_high_for_the_usual_formula_leaves_survivors(rate):
    rates = life_table.from_rates(DEATH_RATES).abridged(ABRIDGED).mx
    rates[:, -2] = rate
    table = life_table.from_rates(rates, ABRIDGED)
    assert (table.qx[:, :-1] < 1).all()
    assert table.qx[:, -2] == pytest.approx(1 - np.exp(-5 * rate))
    assert table.mx == pytest.approx(rates)


def test_ages_without_deaths_lose_nobody():
    rates = DEATH_RATES.copy()
    rates[:, :12] = 0
    table = life_table.from_rates(rates)
    assert (table.lx[:, :13] == 1).all()
    assert np.isfinite(table.ex).all()


def test_impossible_tables_name_their_age():
    rates = DEATH_RATES.copy()
    rates[0, -1] = 0
    with pytest.raises(ProjectionError, match=r"100\+\) has no deaths"):
        life_table.from_rates(rates)
    with pytest.raises(ProjectionError, match="Nobody lives at age 100"):
        life_table.from_deaths(rates, rates)
    with pytest.raises(ProjectionError, match="at age 0 is 1"):
        life_table.from_probabilities(np.ones((2, 101)))


def test_survival_ratios_keep_all_of_the_years_lived():
    table = life_table.from_rates(DEATH_RATES)
    lived = life_table.years_lived(life_table.survival_ratios(table.Lx, 1), 1)
    assert lived == pytest.approx(table.Lx)
    assert life_table.from_years_lived(lived).lx[:, :90] == pytest.approx(
        table.lx[:, :90], abs=1e-3
    )
