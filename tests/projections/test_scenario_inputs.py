"""A scenario's own setting beats a shared input, and leaves what was observed."""

from math import inf

import numpy as np
import pytest

from portal.intake.folder import read_folder
from projections.cache import Cache
from projections.corrections import explaining
from projections.defaults import as_resolved, resolved
from projections.observed.record import sharing
from projections.plan import compute
from projections.revision import Revision
from tests.paths import ROOT
from tests.projections import invented
from tests.projections.invented import SEXES, frame, indicator, notes_of, warnings_of

YEARS = list(range(2020, 2031))
COUNTRY = invented.frames(departments=False)
NET = {"net_migration": frame(3000, year=YEARS)}
RATES = {"international_emigration_rates": frame(0.01, age=["20-39"])}
GROSS = {"immigration": frame(5000, year=YEARS), "emigration": frame(2000, year=YEARS)}
TFR = {"tfr": frame(np.linspace(1.8, 1.4, 11), year=YEARS)}


def revision(inputs, own, **shared):
    return invented.revision(
        COUNTRY | inputs, scenarios=["main", "alt"], scenario={"alt": own}, **shared
    )


def net(result):
    return result.tables["net-migration"].sel(department="UY").sum(["sex", "age"]).values


def corrected(revision, scenario, table="population"):
    found = explaining(revision, made_by="0.2.0", scenario=scenario, table=table)
    return [one.name for one in found]


def case(name):
    return read_folder(ROOT / "tests/cases" / name).revision


def test_no_migration_beats_the_files():
    given = case("zero-migration-scenario")
    results = compute(given)
    np.testing.assert_allclose(net(results["main"]), 3000)
    np.testing.assert_allclose(net(results["alt"]), 0)
    assert "(net_migration) from 2020" in notes_of(results["alt"])
    assert corrected(given, "alt") == ["scenario-beside-a-shared-input"]
    assert corrected(given, "main") == []


def test_constant_fertility_beats_the_files():
    results = compute(case("constant-fertility-scenario"))
    assert indicator(results["main"], "tfr")[2029] < 1.45
    np.testing.assert_allclose(indicator(results["alt"], "tfr").loc[2020:2029], 1.8)


@pytest.mark.parametrize(
    ("inputs", "own", "expected"),
    [
        (NET, {"net_total": 0}, 0),
        (NET, {"net_path": {2020: -500}}, -500),
        (NET, {"immigration_total": 900, "emigration_total": 100}, 800),
        (GROSS, {"net_total": 0}, 0),
        (GROSS, {"emigration_total": 4000}, 1000),
        (RATES, {"net_total": 0}, 0),
        ({"net_migration": frame(3000, year=[2020, 2025])}, {"net_total": 70}, 70),
    ],
)
def test_every_way_of_typing_migration_beats_every_way_of_giving_it(inputs, own, expected):
    result = compute(revision(inputs, {"migration": own}))["alt"]
    np.testing.assert_allclose(net(result), expected, atol=1e-6)
    assert not warnings_of(result)


@pytest.mark.parametrize("inputs", [NET, RATES])
def test_the_years_of_the_registers_keep_their_migrants(inputs):
    births = {"births": frame(19_000, year=[2020, 2021])}
    results = compute(revision(inputs | births, {"migration": {"net_total": 0}}))
    assert net(results["main"]).all()
    np.testing.assert_allclose(net(results["alt"]), [*net(results["main"])[:2], *[0] * 8])


def test_an_input_that_stops_early_gives_way_only_to_the_years_that_a_path_types():
    observed = {"net_migration": frame(3000, year=[2020, 2021, 2022])}
    for own, years in [({"net_total": 50}, 3), ({"net_path": {2022: 50}}, 2)]:
        result = compute(revision(observed, {"migration": own}))["alt"]
        np.testing.assert_allclose(net(result), [3000] * years + [50] * (10 - years))


def test_constant_mortality_beats_a_path_of_life_expectancy():
    e0 = frame(np.add.outer(np.arange(11) / 4, [74, 80]), year=YEARS, sex=SEXES)
    own = {"mortality": {"method": "constant"}}
    results = compute(revision({"life_expectancy": e0}, own))
    main, alt = (indicator(one, "life_expectancy_at_birth") for one in results.values())
    assert main[2029] - main[2021] == pytest.approx(2, abs=0.1)
    assert np.ptp(alt.loc[2021:2029]) < 1e-6


def test_a_record_that_is_kept_between_previews_follows_the_years_typed():
    record, found = Cache(inf), []
    observed = {"tfr": frame(1.8, year=YEARS[:6])}
    for year in (2024, 2022):
        given = revision(observed, {"fertility": {"tfr_path": {year: 1.2}}})
        with sharing(given, record, "the same inputs"):
            found.append(indicator(compute(given)["alt"], "tfr")[2023])
    assert found == pytest.approx([1.8, 1.2])


def test_writing_out_what_was_proposed_changes_nothing():
    years = list(range(2012, 2025))
    inputs = {"tfr": frame(np.linspace(2, 1.6, len(years)), year=years)}
    given = revision(inputs, {"fertility": {"exclude_years": [2021, 2022, 2023, 2024]}})
    data = given.settings.as_data() | {"fertility": {}}
    given = Revision(type(given.settings).model_validate(data), given.frames)
    results = compute(given)
    stored = {n: resolved(given.settings, n, r.report.proposed) for n, r in results.items()}
    again = Revision(as_resolved(given.settings, stored), given.frames)
    assert "tfr_path" in again.settings.scenario["alt"]["fertility"]
    assert compute(again)["alt"].tables["population"].equals(results["alt"].tables["population"])


def test_two_distant_years_do_not_make_an_input_a_hypothesis():
    observed = {"net_migration": frame(3000, year=[1996, 2020])}
    result = compute(revision(observed, {"migration": {"net_total": 50}}))["alt"]
    np.testing.assert_allclose(net(result), [3000] + [50] * 9)
