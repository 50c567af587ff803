"""The models of age: Gompertz, Heligman-Pollard, model tables, Brass and Rogers-Castro."""

import numpy as np
import pandas as pd
import pytest

from projections.methods import (
    brass,
    fertility,
    heligman_pollard,
    life_table,
    migration,
    model_tables,
)
from projections.text import ProjectionError
from tests.needs import needs_data
from tests.paths import DATA, FIGURES
from tests.projections.invented import DEATH_RATES, people

LAW = np.array([6e-4, 0.02, 0.1, 9e-4, 9, 22, 4e-5, 1.1, 1.0])


def test_gompertz_takes_ines_2011_pattern_to_its_2050_one():
    """INE (2014), Table 1. Its start is the mean of three years, hence the point of tolerance."""
    shares = np.diff([0, 15.6, 38.6, 61.9, 83.5, 96.6, 99.8, 100]) / 100
    reached = 100 * fertility.gompertz(shares, 0.2, 1.1).cumsum()
    assert reached == pytest.approx([9.4, 32.2, 58.4, 83.2, 96.7, 99.8, 100], abs=1)


def test_a_pattern_is_moved_to_a_mean_age():
    pattern = fertility.model_pattern(28, 60)
    assert fertility.mean_age(pattern) == pytest.approx(28, abs=0.01)
    moved = fertility.with_mean_age(pattern, np.array([25.0, 31.0]))
    assert fertility.mean_age(moved) == pytest.approx([25, 31])
    assert moved.sum(axis=-1) == pytest.approx(1)


def test_departments_converge_as_in_ines_table_2():
    table = pd.read_csv(FIGURES / "ine2013_table2_fertility.csv")
    levels = fertility.converge(
        table["tfr_2007_2011"].to_numpy(), np.array([1.75]), national_base=1.94, floor=1.7
    )
    # The table rounds to 0.005, and the widest gap carries the nation's rounding three times over.
    assert levels[:, 0] == pytest.approx(table["tfr_2025"].to_numpy(), abs=0.005 * 4)


def test_heligman_pollard_recovers_its_own_law():
    qx = heligman_pollard.law(LAW, np.arange(111.0))
    assert heligman_pollard.fit(qx[:91]).qx(111) == pytest.approx(qx, rel=0.01)


def test_heligman_pollard_takes_ages_without_deaths():
    qx = heligman_pollard.law(LAW, np.arange(91.0))
    observed = np.random.default_rng(3).poisson(qx * 5000) / 5000
    observed[[7, 8, 11]] = 0
    assert heligman_pollard.fit(observed).qx(91)[50:] == pytest.approx(qx[50:], rel=0.1)


@needs_data
def test_heligman_pollard_fits_uruguay_as_closely_as_mortalitylaws():
    for _, rows in (
        pd.read_csv(DATA / "expected" / "mortalitylaws_hp_fit.csv")
        .query("age <= 90")
        .groupby("sex")
    ):
        theirs = np.sqrt(((rows["qx_fitted"] / rows["qx"] - 1) ** 2).mean())
        assert heligman_pollard.fit(rows["qx"].to_numpy()).relative_error <= theirs


def test_a_fit_that_does_not_converge_says_so():
    with pytest.raises(ProjectionError, match="did not converge"):
        heligman_pollard.fit(heligman_pollard.law(LAW, np.arange(91.0)), evaluations=2)
    with pytest.raises(ProjectionError, match="did not converge"):
        heligman_pollard.fit(np.tile([1e-5, 0.3], 45))
    with pytest.raises(ProjectionError, match="Only 0 ages have deaths"):
        heligman_pollard.fit(np.zeros(91))


def test_a_table_is_found_for_each_life_expectancy_on_either_side_of_the_start():
    model = model_tables.limit_table(DEATH_RATES, np.array([92.0, 95.0]))
    assert life_table.from_rates(model).e0 == pytest.approx([92, 95])
    wanted = np.array([[60.0, 70], [80, 85], [91, 94]])
    assert life_table.from_rates(
        model_tables.toward_model(DEATH_RATES, model, wanted)
    ).e0 == pytest.approx(wanted)


def test_brass_recovers_alpha_and_beta():
    alpha, beta = np.array([0.1, -0.2]), np.array([0.9, 1.15])
    table = brass.related_table(DEATH_RATES, alpha, beta)
    fitted = brass.fit(table.lx, life_table.from_rates(DEATH_RATES).lx)
    assert np.array(fitted) == pytest.approx(np.array([alpha, beta]))
    assert brass.alpha_for(
        DEATH_RATES, brass.related_table(DEATH_RATES, alpha).e0
    ) == pytest.approx(alpha)


def test_migrants_meet_their_mean_age():
    shares = migration.spread_by_mean_age(people()[0, 0], np.array([18.0, 27, 45]))
    assert shares @ (np.arange(101) + 0.5) == pytest.approx([18, 27, 45])
    assert shares.sum(axis=-1) == pytest.approx(1)
