"""A preview gives a run's figures, and what is remembered changes nothing."""

import numpy as np
import pytest

from projections import preview
from projections.memory import FUTURES, Memory
from projections.plan import compute
from projections.settings import Settings
from tests.projections import invented
from tests.projections.analyses.test_proposals import three_files

GIVEN = three_files([2019, 2020], places=True) | {
    "migration_flows": invented.frames()["migration_flows"],
    "tfr": invented.frame([2.1, 2.0, 1.9], year=[2017, 2018, 2019]),
    "life_expectancy": invented.frame(
        [[73.4, 79.5], [73.7, 79.7]], year=[2017, 2018], sex=invented.SEXES
    ),
}
FIRST = {
    "fertility": {"method": "logistic", "tfr_floor": 1.5},
    "mortality": {"method": "logistic", "e0_floor": {"male": 50, "female": 55}},
    "migration": {"net_total": 100},
}
CHANGED = [
    {
        "fertility": {"tfr_floor": 1.2, "tfr_ceiling": 4, "tfr_shift": 0.2, "shift_years": 4}
        | {"gompertz_alpha": 0.3, "gompertz_beta": 1.2},
        "mortality": {"e0_floor": None, "e0_target": {"male": 79, "female": 84}}
        | {"e0_ceiling": 100, "e0_shift": 1},
        "migration": {"net_total": -300},
    },
    {
        "fertility": {"tfr_path": {2025: 2.4}},
        "mortality": {"e0_path": {"male": {2030: 80}, "female": {2030: 85}}},
        "migration": {"net_path": {2020: 0, 2030: 900}, "internal_path": {2020: 1, 2030: 0.5}},
    },
]


def revision(changes):
    return invented.revision(GIVEN, **{name: FIRST[name] | changes.get(name, {}) for name in FIRST})


@pytest.fixture(scope="module")
def memory():
    memory, first = Memory(2**28), revision({})
    with memory.of(first, "inputs"):
        compute(first)
    return memory


def test_every_future_is_tried_here():
    for section, keys in FUTURES.items():
        assert keys <= {key for changes in CHANGED for key in changes[section]}
        assert keys <= set(Settings.model_fields[section].annotation.model_fields)


@pytest.mark.parametrize("changes", CHANGED)
def test_a_remembering_run_and_its_previews_are_a_fresh_run(memory, changes):
    changed = revision(changes)
    fresh = compute(changed)["main"]
    with memory.of(changed, "inputs"):
        for component in FIRST:
            for place in ("UY", "B"):
                drawn = preview.level(changed, "main", component, place).series
                published = preview.level_in(fresh.tables, changed.settings, component, place)
                assert drawn.keys() == published.keys()
                for name, series in published.items():
                    np.testing.assert_allclose(
                        drawn[name].loc[2020:], series.loc[2020:], rtol=1e-12
                    )
        people = preview.consequences(changed, "main", "UY").people
        np.testing.assert_array_equal(people, fresh.tables["population"].sel(department="UY"))
        remembered = compute(changed)["main"]
    assert sorted(map(repr, remembered.report.notes)) == sorted(map(repr, fresh.report.notes))
    assert remembered.report.charts == fresh.report.charts
    assert list(remembered.tables) == list(fresh.tables)
    assert all(table.identical(fresh.tables[name]) for name, table in remembered.tables.items())


def test_memory_keeps_within_its_bound():
    memory, made = Memory(10), []
    for key in "abac" + "ab":
        memory.get(key, lambda key=key: made.append(key) or b"1234")
    assert made == list("abcb")
