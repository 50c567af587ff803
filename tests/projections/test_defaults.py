"""What a setting that is left out means, now and in earlier releases."""

import pytest

from projections import defaults
from projections.catalogue.projection_settings import Fertility
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.released_defaults import RELEASED_DEFAULTS
from projections.catalogue.specs import former_defaults
from projections.catalogue.uncertainty import Uncertainty
from projections.settings import TRAITS, Settings, read_settings

DECLARED = dict(defaults.declared())
EVERY_SECTION = {path.partition(".")[0]: {} for path in DECLARED if "." in path}


def declare(monkeypatch, model, name, **extra):
    for key, value in extra.items():
        monkeypatch.setitem(model.model_fields[name].json_schema_extra, key, value)


@pytest.mark.parametrize("release", RELEASED_DEFAULTS)
def test_no_default_changes_without_saying_what_it_was(release):
    for path, released in RELEASED_DEFAULTS[release].items():
        info = DECLARED[path]
        assert defaults.default_in(release, path, info) == released, path
        if defaults.default_of(info) != released:
            assert former_defaults(info), f"{path} needs formerly={{{release!r}: {released!r}}}"


def test_former_defaults_and_starting_values_can_be_written_out():
    for path, info in DECLARED.items():
        assert None not in former_defaults(info).values(), f"TOML cannot state {path} as None"
    for release in RELEASED_DEFAULTS:
        read_settings(defaults.as_meant_in(release, EVERY_SECTION))
    read_settings(defaults.for_new_draft(EVERY_SECTION))


def test_an_old_version_keeps_its_default_even_in_a_scenario_that_drops_it(monkeypatch):
    declare(monkeypatch, Fertility, "method", formerly={"0.1.0": "constant"})
    declare(monkeypatch, Uncertainty, "seed", formerly={"0.1.0": 7})
    stored = {"scenario": {"low": {"fertility": {"tfr_floor": 1.1}}, "same": {}}}
    old = read_settings(defaults.as_meant_in("0.1.0", stored))
    assert {old.for_scenario(name).fertility.method for name in old.scenario_names} == {"constant"}
    assert old.uncertainty is None
    assert defaults.as_meant_in("0.1.0", {"uncertainty": {}})["uncertainty"]["seed"] == 7
    assert defaults.as_meant_in("0.1.0", {"uncertainty": {"seed": 3}})["uncertainty"]["seed"] == 3
    assert "fertility" not in defaults.as_meant_in("0.10.0", stored)
    assert "fertility.method" not in defaults.chosen(old)


def test_a_new_draft_starts_from_better_values_that_nobody_chose(monkeypatch):
    declare(monkeypatch, Fertility, "shift_years", starting=5)
    declare(monkeypatch, Uncertainty, "seed", starting=7)
    draft = read_settings(defaults.for_new_draft({"horizon": 2050, "step": 1}))
    assert (draft.fertility.shift_years, draft.uncertainty) == (5, None)
    assert Settings().fertility.shift_years == 10
    assert defaults.chosen(draft) == ["horizon"]
    assert defaults.for_new_draft({"uncertainty": {}})["uncertainty"]["seed"] == 7


def test_a_declaration_names_only_settings_and_inputs_that_exist():
    for path, traits in TRAITS.items():
        section = path[: path.rfind(".") + 1]
        others = filter(None, (*traits.replaces, traits.replaced_by, *traits.only_with[:1]))
        assert {section + other for other in others} <= DECLARED.keys(), path
        assert set(traits.only_given) <= INPUT_KINDS.keys(), path
