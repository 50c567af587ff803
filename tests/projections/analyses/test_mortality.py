"""Life tables: smoothed, between given ones, above the open group, and from model families."""

import numpy as np
import pandas as pd
import pytest

from portal.intake.folder import read_folder
from portal.intake.reading import read
from projections.ages import age_group, age_labels
from projections.corrections import explaining
from projections.methods import life_table, model_tables
from projections.plan import compute
from projections.revision import Revision
from projections.text import ProjectionError
from tests.paths import ROOT
from tests.projections import invented
from tests.projections.invented import DEATH_RATES, PLACES, SEXES, frame, notes_of, run, warnings_of

CASES = ROOT / "tests" / "cases"
COUNTRY = invented.frames(departments=False)
E0 = life_table.from_rates(DEATH_RATES).e0
RISING = {"e0_path": {"male": {2030: 80}, "female": {2030: 86}}}


def column(result, name, year, place="UY"):
    return (
        result.tables["life-table"].sel(department=place, year=year, column=name, sex=SEXES).values
    )


def corrections(revision):
    found = explaining(revision, made_by="0.1.0", scenario="main", table="population")
    return {correction.name for correction in found}


def test_the_default_smoothing_serves_a_small_population():
    result = compute(read_folder(CASES / "small-population-smoothing").revision)["main"]
    np.testing.assert_allclose(column(result, "ex", 2025)[:, 0], [71.25, 79.16], atol=0.06)
    assert (column(result, "mx", 2025) > 0).all()


def test_deaths_above_the_open_group_are_met():
    revision = read_folder(CASES / "open-group-65").revision
    result = compute(revision)["main"]
    assert result.tables["deaths"].sel(year=2020).sum() == pytest.approx(4943, rel=0.01)
    np.testing.assert_allclose(column(result, "ex", 2020)[:, 0], [71.15, 78.88], atol=0.1)
    assert "deaths-above-the-open-group" in corrections(revision)


def test_deaths_that_end_as_young_as_the_population_are_met():
    revision = read_folder(CASES / "open-group-65").revision
    deaths = revision.frames["deaths"]
    ages = [age if age_group(age).first < 65 else "65+" for age in deaths["age"]]
    pooled = deaths.assign(age=ages).groupby(["year", "sex", "age"], as_index=False)["value"].sum()
    revision = Revision(revision.settings, {**revision.frames, "deaths": pooled})
    tables = compute(revision)["main"].tables
    assert tables["deaths"].sel(year=2020).sum() == pytest.approx(4943, rel=0.01)
    assert "deaths-above-the-open-group" in corrections(revision)


@pytest.mark.parametrize(("people_to", "deaths_to"), [(65, 85), (75, 100), (80, 90)])
def test_deaths_recover_the_ages_of_growing_departments(people_to, deaths_to):
    lived = life_table.from_rates(DEATH_RATES).Lx * np.exp(-0.025 * np.arange(101))
    people = np.multiply.outer([90_000, 30_000, 4000], lived)

    def counts(single, top):
        ages = ["0", "1-4", *age_labels(top, 5)[1:]]
        values = invented.grouped(single, ages)[:, None]
        return frame(values, department=PLACES, year=[2020], sex=SEXES, age=ages)

    given = {
        "population": counts(people, people_to),
        "deaths": counts(people * DEATH_RATES, deaths_to),
        "mortality_rates": None,
        "department_life_expectancy": None,
    }
    result = run(invented.frames() | given, base_date="2020-06-30", horizon=2021)
    invented.assert_sound(result)
    base = result.tables["population"].sel(year=2020, department=PLACES).values
    for age, rtol in ((people_to, 1e-9), (85, 0.06)):
        np.testing.assert_allclose(base[..., age:].sum(-1), people[..., age:].sum(-1), rtol=rtol)
    for place in ("UY", "C"):
        np.testing.assert_allclose(column(result, "ex", 2020, place)[:, 0], E0, atol=0.15)


def two_tables(first, **more):
    both = np.stack([DEATH_RATES, DEATH_RATES * np.linspace(0.3, 0.8, 101)])
    tables = frame(both, year=[first, 2030], sex=SEXES, age=age_labels(100))
    return COUNTRY | {"mortality_rates": tables} | more, both


def test_life_expectancy_is_met_between_two_tables_and_before_them():
    wanted = E0 + np.array([[-0.2], [3], [-1]])  # The last lies outside both tables.
    levels = frame(wanted, year=[2020, 2023, 2027], sex=SEXES)
    inputs, both = two_tables(2021, life_expectancy=levels)
    result = run(inputs)
    e0 = result.tables["life-expectancy"].sel(department="UY", sex=SEXES)
    np.testing.assert_allclose(e0.sel(year=[2020, 2023, 2027]), wanted, atol=1e-6)
    np.testing.assert_allclose(e0.sel(year=2025), wanted[1:].mean(axis=0), atol=1e-6)
    np.testing.assert_allclose(column(result, "mx", 2030), both[1], rtol=1e-6)
    # The year before the first table has that table's pattern, not the last one's.
    assert np.ptp((column(result, "mx", 2020) / both[0])[:, :100], axis=-1).max() < 1e-6
    assert "between-life-tables" in corrections(invented.revision(inputs))


def test_two_tables_alone_are_joined_by_time():
    inputs, both = two_tables(2020)
    closed = column(run(inputs), "mx", 2025)[:, :100]
    np.testing.assert_allclose(closed, both.mean(axis=0)[:, :100], rtol=1e-6)
    assert "between-life-tables" not in corrections(invented.revision(inputs))


def probabilities(heading, per=1):
    """A table whose open group lives much longer than the ages before it suggest."""
    rates = DEATH_RATES.copy()
    rates[:, 80:] = 0.08
    table = life_table.from_rates(rates).abridged([0, 1, *range(5, 81, 5)])
    rows = frame(table.qx, year=[2020], sex=SEXES, age=table.starts).rename(columns={"value": "qx"})
    rows[heading] = per * getattr(table, heading).ravel()
    data = rows.to_csv(index=False).encode()
    given = read("death_probabilities", data, filename="table.csv").frame
    return COUNTRY | {"mortality_rates": None, "death_probabilities": given}


@pytest.mark.parametrize("heading", ["ex", "mx"])
def test_a_table_of_probabilities_is_closed_by_what_it_gives(heading):
    result = run(probabilities(heading), horizon=2021)
    np.testing.assert_allclose(column(result, "ex", 2020)[:, 80], 12.5, rtol=1e-6)


def test_an_open_group_in_another_unit_is_refused():
    with pytest.raises(ProjectionError, match=r"open group \(80\+\) a life expectancy of 0.0125"):
        run(probabilities("mx", per=1000))


def families(levels=(60, 70, 80, 90, 95)):
    shapes = {"Flat_Young": np.linspace(4, 0.7, 101), "Own": 1, "Old": np.linspace(0.3, 1.5, 101)}
    ages, blocks = ["0", "1-4", *age_labels(100, 5)[1:]], []
    for name, shape in shapes.items():
        e0 = np.repeat(np.array(levels, dtype=float)[:, None], 2, axis=1)
        table = life_table.from_rates(model_tables.at_level(DEATH_RATES * shape, e0))
        rates = table.abridged([0, 1, *range(5, 101, 5)]).mx
        blocks.append(frame(rates, family=[name], e0=list(map(str, levels)), sex=SEXES, age=ages))
    return COUNTRY | {"model_life_tables": pd.concat(blocks)}


def test_the_best_family_is_used_unless_one_is_named():
    best = run(families(), mortality=RISING)
    named = run(families(), mortality=RISING | {"model_family": "young"})
    assert "fits best, Own, at a life expectancy of 95.0" in notes_of(best)
    assert "family named, Flat_Young" in notes_of(named)
    assert (column(named, "mx", 2030)[:, 20] > 1.05 * column(best, "mx", 2030)[:, 20]).all()
    drawn = [chart for chart in best.report.charts if "families" in chart.title.en]
    assert len(drawn) == 2
    np.testing.assert_allclose(drawn[0].series[0].y, 1, atol=0.03)


def test_a_family_that_is_not_there_or_stops_short_is_told():
    with pytest.raises(
        ProjectionError, match="not one of the families given: Flat_Young, Old, Own"
    ):
        run(families(), mortality=RISING | {"model_family": "West"})
    result = run(families((60, 70, 82)), mortality=RISING)
    assert "has no table as high" in warnings_of(result)
    np.testing.assert_allclose(column(result, "ex", 2030)[:, 0], [80, 86], atol=1e-6)
    assert "model_family" in warnings_of(run(COUNTRY, mortality=RISING | {"model_family": "Own"}))
