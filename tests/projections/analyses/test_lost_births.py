import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.text import ProjectionError
from tests.needs import needs_data
from tests.projections.invented import SEXES, frame, warnings_of
from validation import lost_births
from validation.estimates import run
from validation.measured import missed

AGES = age_labels(100)
BORN = list(range(1960, 2012))


def frames(**changes):
    """1,000 girls a year, of whom hardly any die young and a tenth are abroad."""
    rates = np.where(np.arange(101) < 60, 1e-9, 0.05)
    return {
        "births": frame(2050, year=BORN),
        "mortality_rates": frame(rates, year=[1960, 2011], sex=["female"], age=AGES),
        "fertility_rates": frame(0.06, year=[2000, 2010, 2011], age=age_labels(50, 5)[3:-1]),
        "population": frame(900, year=[2000, 2010, 2011], sex=["female"], age=AGES),
    } | changes


def lost(inputs, **chosen):
    return run({"lost_births": chosen}, {k: v for k, v in inputs.items() if v is not None})


def test_the_simulated_loss_is_recovered():
    assert not missed(lost_births.simulated())


@needs_data
def test_the_papers_expected_births_are_reached():
    assert not missed(lost_births.prieto())


def test_a_tenth_of_the_women_take_a_tenth_of_the_births():
    tables = lost(frames()).tables
    assert tables["lost-births"]["year"].values.tolist() == [2010, 2011]
    np.testing.assert_allclose(tables["lost-births"], [[1800, 1620, 180, 2050]] * 2, rtol=1e-5)
    np.testing.assert_allclose(tables["women-gap"].sel(measure="gap_share"), -10, rtol=1e-5)
    assert tables["lost-births-shares"]["measure"].values.tolist() == ["lost_share"]


def test_the_registered_count_stands_beside_the_computed_one():
    births = lost(frames()).tables["lost-births"].sel(year=2010).to_series()
    assert births["registered"] == 2050
    assert births["observed"] == pytest.approx(0.06 * 900 * 30)


def test_a_large_cohort_is_shared_between_two_ages_at_mid_year():
    births = frame([4100 if year == 1990 else 2050 for year in BORN], year=BORN)
    gap = lost(frames(births=births), ages=[17, 26]).tables["women-gap"]
    expected = gap.sel(year=2010, measure="expected").to_series().round().to_dict()
    assert expected == {"17-19": 3500, "20-24": 5500, "25-26": 2000, "total": 11000}


def test_unregistered_births_raise_the_expected_women():
    tables = lost(frames(), birth_omission={1980: 10}).tables
    np.testing.assert_allclose(tables["lost-births"].sel(measure="expected"), 2000, rtol=1e-5)


def test_births_abroad_are_a_share_of_the_loss_where_every_country_has_them():
    abroad = pd.DataFrame(
        {"country": ["X", "X", "Y"], "year": [2010, 2011, 2011], "value": [9.0, 30, 60]}
    )
    shares = lost(frames(births_abroad=abroad)).tables["lost-births-shares"]
    np.testing.assert_allclose(shares, [[100 / 9, 9, np.nan], [100 / 9, 90, 50]], rtol=1e-5)


def test_registers_alone_give_the_rates():
    dying = np.where(np.arange(101) < 60, 1e-6, 45)
    inputs = {
        "births": frame(2050 / 30, year=BORN[6:], age=AGES[15:45]),
        "deaths": frame(dying, year=BORN[6:], sex=SEXES, age=AGES),
        "population": frame(900, year=[1966, 2011], sex=SEXES, age=AGES),
    }
    result = lost(inputs, years=[2011, 2011])
    np.testing.assert_allclose(
        result.tables["lost-births"], [[20500 / 9, 2050, 2050 / 9, 2050]], rtol=1e-5
    )
    assert not warnings_of(result)


def test_a_population_in_thousands_is_caught():
    result = lost(frames(population=frame(0.9, year=[2010], sex=["female"], age=AGES)))
    assert "from all those registered" in warnings_of(result)
    assert not result.report.checks[0].passed


@pytest.mark.parametrize(
    ("changes", "chosen", "message"),
    [
        ({}, {"years": [2000, 2000]}, r"\(births\).* 1955, 1956, 1957, 1958, 1959\."),
        ({}, {"years": [2009, 2010]}, r"\(fertility_rates\).* 2009\."),
        ({"births": frame(2050, year=BORN[:20] + BORN[21:])}, {}, r"\(births\).* 1980\."),
        (
            {"mortality_rates": frame(0.01, year=[2010], sex=["female"], age=AGES)},
            {"years": [2010, 2010]},
            r"\(mortality_rates\).* 1965",
        ),
        ({"fertility_rates": None}, {}, "fertility by age"),
        ({"population": frame(900, year=[2010], sex=["male"], age=AGES)}, {}, "need the women"),
        ({}, {"ages": [0, 44]}, "must lie between"),
    ],
)
def test_what_is_lacking_is_named(changes, chosen, message):
    with pytest.raises(ProjectionError, match=message):
        lost(frames(**changes), **chosen)
