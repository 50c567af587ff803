from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from portal.tables.storage import decode, encode
from projections import plan
from projections.ages import age_group, sum_ages
from projections.analyses.uncertainty import parts
from projections.analyses.uncertainty.tfr_trajectories import TfrTrajectories
from projections.corrections import explaining
from projections.indicators import Facts, indicator_values
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.projections import invented
from tests.projections.analyses.test_proposals import three_files
from tests.projections.invented import frame, notes_of, warnings_of

PERCENTILES = [2.5, 10, 50, 75, 90, 97.5]
FEW = {"trajectories": 101, "percentiles": [75]}
GROUP = pd.DataFrame({"group": "BC", "department": ["B", "C"], "name": "Beta y Gama"})


def run_parts(revision, chunk=None):
    """As workers would: each part sees only what it names, as the database gives it back."""
    steps = plan.plan(revision)
    if chunk:
        own = parts.UncertaintyParts(revision, revision.settings.uncertainty, None)
        steps = steps[:3] + own.closing("scenario:main", chunk)
    done = {}
    for part in steps:
        result = part.run({key: done[key] for key in part.after}, lambda stage: None)
        stored = {name: decode(encode(array)) for name, array in result.scratch.items()}
        done[part.key] = replace(result, scratch=stored)
    return done


def tfr_alone(values, *, horizon=2040, inputs=None, **uncertainty):
    years = range(2021 - len(values), 2021)
    settings = read_settings({"horizon": horizon, "uncertainty": FEW | uncertainty})
    frames = {"tfr": frame(values, year=years)} | (inputs or {})
    return plan.compute(Revision(settings, frames))["main"]


def tfr_of(result, department="UY"):
    return (
        result.tables["indicators-quantiles"]
        .sel(department=department, indicator="tfr")
        .to_pandas()
    )


@pytest.fixture(
    scope="module",
    params=[
        {"horizon": 2045, "department_horizon": 2038, "base_date": "2020-06-30", "open_age": 82},
        {"horizon": 2100, "step": 5, "open_age": 70, "consistency": "sum"},
    ],
    ids=["yearly", "five-year"],
)
def revision(request):
    inputs = invented.frames() | {"territory_groups": GROUP}
    return invented.revision(
        inputs, uncertainty=FEW, migration={"net_total": -3000}, **request.param
    )


@pytest.fixture(scope="module")
def done(revision):
    return run_parts(revision)


@pytest.fixture(scope="module")
def every_trajectory(revision, done):
    """A field of the reference model, by (territory, step, trajectory, ...)."""
    futures = TfrTrajectories.of(done[parts.PATHS].scratch, revision.settings)
    model = futures.model
    outcomes = list(model.outcomes(futures.fertility_scale(futures.tfr).swapaxes(1, 2)))

    def stacked(field):
        last = getattr(outcomes[-1].country, field).shape
        values = np.full((len(outcomes), last[0], 5, *last[2:]), np.nan)
        for step, outcome in enumerate(outcomes):
            values[step, :, :1] = getattr(outcome.country, field)
            if outcome.departments:
                values[step, :, 1:4] = getattr(outcome.departments, field)
        values[:, :, 4] = values[:, :, 2:4].sum(axis=2)
        return np.moveaxis(values, 2, 0)

    return stacked, [age_group(label) for label in model.ages]


def percentiles(values):
    return np.moveaxis(np.percentile(values, PERCENTILES, axis=2), 0, -1)


def with_both_sexes(values):
    return np.concatenate([values, values.sum(axis=3, keepdims=True)], axis=3)


def test_quantiles_are_those_of_each_trajectorys_own_totals(done, every_trajectory):
    (stacked, ages), tables = every_trajectory, done[parts.QUANTILES].tables
    population = tables["population-quantiles"]
    assert list(population["department"]) == ["UY", "A", "B", "C", "BC"]
    assert list(population["age"][-4:]) == ["0-14", "15-64", "65+", "total"]
    single = np.zeros((*stacked("population").shape[:-1], 101))
    single[..., [group.first for group in ages]] = stacked("population")
    single[np.isnan(single).any(axis=-1)] = np.nan
    groups = [age_group(label.replace("total", "0+")) for label in population["age"].values]
    expected = percentiles(with_both_sexes(sum_ages(single, groups)))
    np.testing.assert_allclose(population[:, 1:], expected, atol=0.05)
    expected = percentiles(with_both_sexes(stacked("births")))
    np.testing.assert_allclose(tables["births-quantiles"], expected, atol=0.05)
    top = population.sel(department="UY", sex="total", quantile="p97.5")[-1]
    assert abs(top[:-4].sum() - top.sel(age="total")) > 100, "here, adding quantiles would differ"


def test_indicators_are_worked_out_in_each_trajectory(revision, done, every_trajectory):
    (stacked, ages), step = every_trajectory, revision.settings.step
    people = stacked("population")
    facts = Facts(
        people[:, :-1],
        ages,
        next_total=people[:, 1:].sum(axis=(3, 4)),
        step=step,
        births=stacked("births")[:, 1:].sum(axis=3) / step,
        deaths=stacked("deaths")[:, 1:].sum(axis=(3, 4)) / step,
        net_migration=(stacked("internal") + stacked("international"))[:, 1:].sum(axis=(3, 4))
        / step,
    )
    published = done[parts.QUANTILES].tables["indicators-quantiles"][:, 1:-1]
    expected = {code: v for code, v in indicator_values(facts).items() if np.isfinite(v).any()}
    assert set(published["indicator"].values) == {"tfr", "net_reproduction_rate", *expected}
    for code, values in expected.items():
        np.testing.assert_allclose(
            published.sel(indicator=code), percentiles(values), atol=1e-4, err_msg=code
        )


def test_departments_follow_the_countrys_tfr_in_proportion(done):
    central = done["scenario:main"].tables["indicators"].sel(indicator="tfr", year=2035)
    ratios = done[parts.QUANTILES].tables["indicators-quantiles"].sel(indicator="tfr", year=2035)
    ratios = (ratios / central).values
    assert ratios == pytest.approx(np.tile(ratios[0], (5, 1)))
    assert ratios[0, 0] < 0.9 < 1.1 < ratios[0, -1]


def test_the_base_year_is_the_main_scenarios(done):
    base = done["scenario:main"].tables["population"].sel(year=2020).sum(["sex", "age"])
    quantiles = done[parts.QUANTILES].tables["population-quantiles"]
    assert abs(quantiles.sel(year=2020, sex="total", age="total") - base).max() < 1e-6


@pytest.mark.parametrize("chunk", [50, 101])
def test_the_split_into_chunks_changes_no_bit(revision, done, chunk):
    """Chunks of 50 leave one of a single trajectory."""
    for name, table in run_parts(revision, chunk)[parts.QUANTILES].tables.items():
        xr.testing.assert_identical(table, done[parts.QUANTILES].tables[name])


def test_one_process_gives_what_workers_give(revision, done):
    tables = plan.compute(revision)["main"].tables
    for name, table in done[parts.QUANTILES].tables.items():
        xr.testing.assert_identical(table, tables[name])


def test_a_run_too_large_is_refused_with_the_number_that_would_fit(revision, done, monkeypatch):
    handed_on = [a for key, r in done.items() if ":chunk:" in key for a in r.scratch.values()]
    monkeypatch.setattr(parts, "MOST_BYTES", sum(array.nbytes for array in handed_on) - 1)
    with pytest.raises(ProjectionError, match="Ask for 100 at most"):
        plan.compute(revision)


def national(inputs=None, **changes):
    given = invented.frames(departments=False) | (inputs or {})
    return invented.run(given, uncertainty=FEW | changes)


def test_a_path_of_the_tfr_gives_the_births_that_typing_it_would():
    inputs = invented.frames(departments=False)
    revision = invented.revision(inputs, base_date="2020-06-30", uncertainty=FEW)
    futures = TfrTrajectories.of(run_parts(revision)[parts.PATHS].scratch, revision.settings)
    outcomes = futures.model.outcomes(futures.fertility_scale(futures.tfr[:, [7]])[..., 0])
    path = dict(zip(futures.years[1:].tolist(), futures.tfr[1:, 7].tolist(), strict=True))
    typed = invented.run(inputs, base_date="2020-06-30", fertility={"tfr_path": path})
    births = [outcome.country.births[0] for outcome in outcomes]
    np.testing.assert_allclose(births, typed.tables["births"][0], rtol=1e-10)


def test_years_with_registered_births_are_not_uncertain():
    births = {"births": frame([24_000, 22_000, 20_000], year=[2020, 2021, 2022])}
    result = national(births)
    total = result.tables["births-quantiles"].sel(department="UY", sex="total").to_pandas()
    assert total.loc[2022].to_numpy() == pytest.approx(20_000)
    assert total.loc[2023, "p2.5"] < total.loc[2023, "p97.5"] - 1000
    tfr = tfr_of(result)
    assert tfr.loc[2022].to_numpy() == pytest.approx(invented.indicator(result, "tfr")[2022])
    assert tfr.loc[2023, "p50"] == pytest.approx(tfr.loc[2022, "p50"], abs=0.03)
    with pytest.raises(ProjectionError, match="registered up to 2022"):
        national(births, first_year=2022)


def test_a_tfr_given_to_the_horizon_needs_a_first_uncertain_year():
    given = {"tfr": frame(np.linspace(1.8, 1.0, 11), year=range(2020, 2031))}
    with pytest.raises(ProjectionError, match=r"known up to 2030.*first_year"):
        national(given)
    result = national(given, first_year=2025)
    spread = tfr_of(result).std(axis=1)
    assert spread.loc[:2024].max() < 1e-12 < spread.loc[2025:].min()
    assert "outside the 80% interval" in warnings_of(result)
    centred = national(given, first_year=2025, centre="projection")
    assert tfr_of(centred)["p50"].to_numpy() == pytest.approx(given["tfr"]["value"].to_numpy())
    assert "outside" not in warnings_of(centred)


def test_the_notes_name_the_stored_fit_the_choice_of_phase_and_the_limit():
    result = tfr_alone(np.linspace(2.1, 1.4, 20))
    assert list(result.tables) == ["indicators-quantiles"]
    for words in ("World Population Prospects 2024", "phase III by choice", "Only fertility"):
        assert words in notes_of(result)
    assert not warnings_of(result)
    assert "above replacement" in warnings_of(tfr_alone([3.5], phase3_start=2020))
    assert "from 2008, by the UN's rule" in notes_of(tfr_alone(np.linspace(1.3, 1.6, 20)))


def excuses(frames, table="population-quantiles", **settings):
    settings = {"base_date": "2020-06-30", "horizon": 2025, "uncertainty": {}} | settings
    revision = Revision(read_settings(settings), frames)
    found = explaining(revision, made_by="0.1.0", scenario="main", table=table)
    return [one.name for one in found if "phase-two" in one.name]


def test_only_trajectories_of_phase_two_are_excused_by_its_correction():
    low = three_files([2019, 2020])
    high = low | {"births": low["births"].assign(value=2 * low["births"]["value"])}
    assert not excuses(low)
    assert excuses(high) == ["phase-two"]
    assert not excuses(high, uncertainty={"model": "calibrated"})
    assert not excuses(high, "school-age")
    percentile = {"base_date": None, "school_age": {"tfr_percentile": 50}}
    given = high | {"tfr": frame([3.5], year=[2020])}
    assert excuses(given, "school-age", **percentile) == ["school-age-in-phase-two"]
    risen = {"tfr": frame(np.linspace(1.3, 2.2, 40), year=range(1981, 2021))}
    assert not excuses(risen, "indicators-quantiles", base_date=None)


def test_the_five_year_model_leaves_the_last_known_year_in_a_straight_line():
    result = tfr_alone([1.6, 1.5, 1.4, 1.3, 1.2], period=5)
    rise = tfr_of(result)["p90"].loc[2020:2023].diff().dropna().to_numpy()
    assert rise == pytest.approx(rise[0])
    assert rise[0] > 0.05
    assert "World Population Prospects 2019" in notes_of(result)


def test_a_seed_repeats_and_another_differs():
    one, again, other = (tfr_of(tfr_alone([1.5], seed=seed)) for seed in (1, 1, 2))
    assert one.equals(again)
    assert not one.equals(other)


def simulated_panel(countries=25, level=1.7, periods=14):
    rng, tfr = np.random.default_rng(1), np.empty((countries, periods))
    tfr[:, :2] = 0.6, 0.8
    for period in range(2, periods):
        tfr[:, period] = level + 0.6 * (tfr[:, period - 1] - level) + rng.normal(0, 0.06, countries)
    labels = [f"{year}-{year + 5}" for year in range(1950, 1950 + 5 * periods, 5)]
    codes = [f"{level}/{number}" for number in range(countries)]
    return frame(tfr, country_code=codes, period=labels).rename(columns={"value": "tfr"})


def test_a_panel_is_fitted_to_the_countries_that_its_list_includes():
    wanted, others = simulated_panel(), simulated_panel(level=1.2)
    codes = [*wanted["country_code"].unique(), *others["country_code"].unique()[1:]]
    countries = pd.DataFrame({"country_code": codes, "bayestfr_include_code": [2] * 25 + [1] * 24})
    inputs = {"tfr_panel": pd.concat([wanted, others]), "tfr_panel_countries": countries}
    result = tfr_alone([1.2], horizon=2080, inputs=inputs, iterations=100)
    assert tfr_of(result).loc[2080, "p50"] == pytest.approx(1.7, abs=0.05)
    assert "fitted to the 25 countries" in notes_of(result)
    assert "left out of the fit: 1.2/0" in warnings_of(result)
    checks = {check.label.en: check for check in result.report.checks}
    assert len(checks) == 10
    assert "R-hat of σε" in checks
    assert not all(check.passed for check in checks.values()), "100 iterations are too few"


@pytest.mark.parametrize(
    ("panel", "settings", "message"),
    [
        (simulated_panel(countries=3), {}, "3 have entered phase III"),
        (simulated_panel(), {"panel_until": 1960}, "0 have entered phase III"),
        (simulated_panel(), {"period": 1}, "cannot fit a yearly model"),
        (simulated_panel().replace("1950-1955", "fifties"), {}, "not: fifties"),
        (simulated_panel().replace("1950-1955", "1951-1956"), {}, "one every five years"),
        (simulated_panel(periods=2).drop(columns="period")[::2], {}, "years or of periods"),
    ],
)
def test_a_panel_that_cannot_be_fitted_says_why(panel, settings, message):
    with pytest.raises(ProjectionError, match=message):
        tfr_alone([1.5], inputs={"tfr_panel": panel}, **settings)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (partial(tfr_alone, [1.5], horizon=None), "needs a horizon"),
        (partial(tfr_alone, [1.5], first_year=2025), "Fertility: .* in 2024, which is not known"),
        (partial(tfr_alone, [1.5], centre="projection"), "a TFR for every year to 2040"),
        (partial(tfr_alone, [1.5], percentiles=[33.3]), "uncertainty.percentiles"),
    ],
)
def test_settings_that_cannot_be_met_say_why(attempt, message):
    with pytest.raises(ProjectionError, match=message):
        attempt()
