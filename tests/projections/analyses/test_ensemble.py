"""Trajectories in which mortality, migration or the departments vary too."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from portal.tables.cube import Cube
from portal.tables.storage import decode, encode
from projections import plan
from projections.analyses.uncertainty import parts
from projections.analyses.uncertainty.deviations import Deviations
from projections.analyses.uncertainty.ensemble import Ensemble
from projections.analyses.uncertainty.tfr_trajectories import TfrTrajectories
from projections.methods import life_table
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.projections import invented
from tests.projections.invented import SEXES, frame, notes_of, warnings_of

EVERY = ["fertility", "mortality", "migration"]
ALL = {"model": "calibrated", "components": EVERY, "trajectories": 101, "centre": "projection"}
ASKED = [
    {"ages": "total", "persons": 1_900_000},
    {"ages": "65+", "persons": 49_500, "sex": "female", "department": "B"},
    {"ages": "6-11", "persons": 133_000},
]
GROUP = pd.DataFrame({"group": "BC", "department": ["B", "C"], "name": "Beta y Gama"})


def nothing(*_):
    pass


@pytest.fixture(scope="module")
def revision():
    return invented.revision(
        invented.frames() | {"territory_groups": GROUP},
        uncertainty=ALL | {"thresholds": ASKED},
        base_date="2020-06-30",
        horizon=2034,
        department_horizon=2030,
    )


@pytest.fixture(scope="module")
def done(revision):
    """As workers would, through the database."""
    done = {}
    for part in plan.plan(revision):
        result = done[part.key] = part.run({key: done[key] for key in part.after}, nothing)
        result.scratch = {name: decode(encode(array)) for name, array in result.scratch.items()}
    return done


@pytest.fixture(scope="module")
def tables(done):
    return plan.gather(done.values())["main"].tables


@pytest.fixture(scope="module")
def ensemble(revision, done):
    paths = done[parts.PATHS].scratch
    main = Deviations(TfrTrajectories.of(paths, revision.settings), revision.inputs.territory)
    return Ensemble(main, paths, revision.settings.uncertainty, EVERY)


@pytest.fixture(scope="module")
def steps(ensemble):
    return list(ensemble.each_step(nothing))


def spread(quantiles):
    return (quantiles.sel(quantile="p90") - quantiles.sel(quantile="p10")) / quantiles.sel(
        quantile="p50"
    )


def test_departments_add_up_in_each_trajectory_and_are_less_sure_than_the_country(steps, tables):
    for cells in steps[10][0][:4]:
        np.testing.assert_allclose(cells[..., 1:4, :].sum(axis=-2), cells[..., 0, :], 1e-5, 0.1)
        np.testing.assert_allclose(cells[..., 2:4, :].sum(axis=-2), cells[..., 4, :], 1e-5, 0.1)
    people = spread(tables["population-quantiles"].sel(year=2030, sex="total", age="total"))
    tfr = spread(tables["indicators-quantiles"].sel(year=2023, indicator="tfr"))
    assert people.sel(department="C") > 1.1 * people.sel(department="UY")
    assert tfr.sel(department="C") > 1.05 * tfr.sel(department="UY")


def test_centred_medians_stay_near_the_main_scenario(tables):
    main = tables["population"].sel(year=2030).sum(["sex", "age"])
    median = tables["population-quantiles"].sel(year=2030, sex="total", age="total", quantile="p50")
    np.testing.assert_allclose(median, main, rtol=0.025)
    e0 = tables["life-expectancy-quantiles"].sel(quantile="p50", sex=SEXES)
    np.testing.assert_allclose(e0, tables["life-expectancy"].sel(year=e0["year"]))


def test_each_trajectory_has_the_life_expectancy_that_was_drawn(ensemble):
    changes, survival = ensemble.changes, ensemble.model.survival[8]
    hazard = changes.of_step(8, np.ones(101))(slice(None), slice(None)).hazard
    e0, central = (
        life_table.years_lived(ratios, 1).sum(axis=-1)
        for ratios in (survival ** hazard[..., None], survival)
    )
    drawn = changes.e0[8:10].mean(axis=0)
    np.testing.assert_allclose(e0 - central, np.repeat(drawn.T[:, None], 4, axis=1), atol=0.01)
    assert 0.6 < np.corrcoef(drawn)[0, 1] < 0.95


def test_the_countrys_migrants_are_those_drawn(ensemble, steps):
    people = steps[2][0].population[:, :, 0].sum(axis=(0, 1))
    rate = 1000 * steps[3][0].net_migration[0] / people
    np.testing.assert_allclose(rate, ensemble.changes.migration[2:4].mean(axis=0), 1e-4, 1e-4)


def test_answers_are_counts_of_trajectories(steps, tables):
    totals = np.array(
        [np.broadcast_to(f.population[:, :, 0].sum(axis=(0, 1)), 101) for f, _ in steps]
    )
    peaked = tables["peak-chances"].sel(department="UY")
    assert peaked.sel(year=2026) == pytest.approx(100 * np.mean(totals.argmax(axis=0) <= 6))
    assert list(tables["peak-chances"].sel(department="A").dropna("year")["year"])[-1] == 2029
    figures, detail = steps[10]
    groups = (
        totals[10],
        figures.population[13:, 1, 2].sum(axis=0),
        detail.school[3:9, 0].sum(axis=0),
    )
    wanted = [
        100 * np.mean(own > asked["persons"]) for own, asked in zip(groups, ASKED, strict=True)
    ]
    chances = tables["threshold-chances"].sel(year=2030).max("department")
    assert list(chances["question"]) == ["total > 1900000", "female 65+ > 49500", "6-11 > 133000"]
    assert chances.values == pytest.approx(wanted)
    assert all(0 < chance < 100 for chance in wanted), [np.median(g) for g in groups]
    school = tables["school-age-quantiles"].sel(department="UY", year=2030, age="6-11")
    assert school.sel(quantile="p90") == pytest.approx(np.percentile(groups[2], 90))


def test_fertility_makes_the_young_uncertain_and_mortality_the_old(tables):
    shares = tables["uncertainty-shares"].sel(department="UY", year=2034, measure="share")
    assert shares.sum("component").values == pytest.approx(100)
    young, old = (shares.sel(age=age).to_series() for age in ("0-14", "65+"))
    assert (young.idxmax(), old.idxmax(), old["fertility"]) == ("fertility", "mortality", 0)
    assert spread(tables["deaths-quantiles"].sel(department="UY", year=2030)).min() > 0.05
    assert "fertility, mortality, migration" in Cube(tables["deaths-quantiles"]).spec.definition.en


@pytest.mark.parametrize("chunk", [1, 7])
def test_the_size_of_a_batch_changes_no_bit(revision, done, tables, chunk):
    own = parts.UncertaintyParts(revision, revision.settings.uncertainty, None)
    for name, table in own.closing("scenario:main", chunk)[0].run(done, nothing).tables.items():
        xr.testing.assert_identical(table, tables[name])


def national(inputs=None, uncertainty=None, **changes):
    given = invented.frames(departments=False) | (inputs or {})
    return invented.run(given, uncertainty=ALL | (uncertainty or {}), **changes)


def test_registered_births_stay_as_registered_and_other_components_as_projected():
    births = {"births": frame([24_000, 22_000, 20_000], year=[2020, 2021, 2022])}
    tables = national(births, {"components": ["migration"]}).tables
    assert tables["births-quantiles"].sel(year=2022, sex="total").values == pytest.approx(20_000)
    assert spread(tables["births-quantiles"].sel(year=2025)).min() > 0.01
    assert not spread(tables["indicators-quantiles"].sel(indicator="tfr")).any()
    assert not {"life-expectancy-quantiles", "uncertainty-shares"} & set(tables)


def test_five_year_steps_take_the_uns_fertility_with_calibrated_mortality():
    chosen = {"model": "un", "components": EVERY[:2]}
    tables = national(uncertainty=chosen, step=5, horizon=2050).tables
    assert spread(tables["population-quantiles"].sel(year=2050, age="65+")).min() > 0.05
    assert "school-age-quantiles" not in tables


def test_the_countrys_own_past_sets_the_spread_of_migration():
    def width(size):
        past = {
            "net_migration_per_thousand": frame(size * np.cos(range(20)), year=range(2001, 2021))
        }
        rate = national(past, {"components": ["migration"]}).tables["indicators-quantiles"]
        return np.ptp(rate.sel(year=2025, indicator="net_migration_rate").values)

    assert width(30) > 3 * width(1)


def panels(last):
    """Nothing after 2000 is like what came before."""
    rng, years = np.random.default_rng(1), np.arange(1960, 2021)
    walk = (rng.normal(0, 1, (3, 30, 61)) * np.where(years > 2000, 5, 1)).cumsum(axis=-1)
    rows = frame(0, country_code=list(map(str, range(30))), year=years).drop(columns="value")
    others = rows.assign(
        e0_male=70 + 0.1 * walk[1].ravel(),
        e0_female=76 + 0.1 * walk[1].ravel(),
        net_migration_per_thousand=walk[2].ravel(),
    )
    given = {"tfr_panel": rows.assign(tfr=1.7 * np.exp(0.01 * walk[0].ravel()))}
    return {k: f[f["year"] <= last] for k, f in (given | {"e0_migration_panel": others}).items()}


def alone(inputs=None, last=2000, settings=None, **uncertainty):
    years = np.arange(1990, last + 1)
    own = {
        "tfr": frame(1.9 - 0.01 * (years - 1990), year=years),
        "life_expectancy": frame(np.add.outer(years / 10 - 200, [72, 78]), year=years, sex=SEXES),
        "net_migration_per_thousand": frame(np.sin(years), year=years),
    }
    chosen = ALL | {"centre": "model"} | uncertainty
    frames = {k: f for k, f in (own | (inputs or {})).items() if f is not None}
    settings = read_settings({"horizon": 2012, "uncertainty": chosen} | (settings or {}))
    return plan.compute(Revision(settings, frames))["main"]


def test_a_back_test_sees_nothing_after_its_origin():
    cut, whole = alone(panels(2000)), alone(panels(2020), last=2010, first_year=2001)
    assert set(cut.tables) == {"indicators-quantiles", "life-expectancy-quantiles"}
    for name, table in cut.tables.items():
        xr.testing.assert_identical(table, whole.tables[name])
    assert "stored" not in notes_of(cut)
    tfr = cut.tables["indicators-quantiles"].sel(indicator="tfr", year=2009)
    assert spread(tfr) == pytest.approx(2 * 1.28 * 0.01 * 3, rel=0.35), "the panel's own errors"


def test_a_year_left_out_is_no_starting_point():
    years = np.arange(1990, 2001)
    shock = np.add.outer(years / 10 - 200 - 3 * (years == 2000), [72, 78])
    given = {"life_expectancy": frame(shock, year=years, sex=SEXES)}
    result = alone(given, settings={"mortality": {"exclude_years": [2000]}})
    women = result.tables["life-expectancy-quantiles"].sel(sex="female", quantile="p50")[0]
    assert women.sel(year=[2000, 2001]).values == pytest.approx([75, 78.2], abs=0.2)


def test_what_cannot_be_used_is_named():
    said = warnings_of(alone({"life_expectancy": None}, period=5, thresholds=ASKED))
    for words in ("Mortality is not uncertain", "uncertainty.period", "uncertainty.thresholds"):
        assert words in said


def test_the_uns_model_brings_high_fertility_down():
    high = {"tfr": frame(np.linspace(6.2, 5, 21), year=range(1980, 2001))}
    result = alone(
        high | dict.fromkeys(["life_expectancy", "net_migration_per_thousand"]),
        model="un",
        components=["fertility"],
    )
    assert "phase II" in notes_of(result)
    assert not warnings_of(result)
    tfr = result.tables["indicators-quantiles"].sel(indicator="tfr", year=2012)[0].to_series()
    assert 3.8 < tfr["p50"] < 4.5 < tfr["p97.5"]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: alone(panels(1970)), "too few countries and years"),
        (lambda: alone({k: f[f.year % 5 == 0] for k, f in panels(2000).items()}), "every year"),
        (lambda: alone({k: f.iloc[:, :4] for k, f in panels(2000).items()}), "net_migration_per"),
        (lambda: alone(components=[]), "uncertainty.components"),
        (lambda: alone(thresholds=[{"ages": "old", "persons": 1}]), "such as 65"),
        (lambda: national(None, {"thresholds": [{"ages": "62+", "persons": 1}]}), "five-year"),
        (lambda: national(None, {"thresholds": ASKED}), "names B"),
    ],
)
def test_what_cannot_be_done_says_why(attempt, message):
    with pytest.raises(ProjectionError, match=message):
        attempt()
