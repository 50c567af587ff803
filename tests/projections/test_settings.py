import pytest

from projections.setting_errors import SettingsError
from projections.settings import read_settings


def test_every_wrong_setting_is_named_at_once():
    with pytest.raises(SettingsError) as raised:
        read_settings(
            {"horizonn": 2050, "fertility": {"tfr_floor": "low", "pattern_years": [2011, 2009]}}
        )
    assert {path: text.es for path, text in raised.value.problems} == {
        "horizonn": "no existe ese parámetro",
        "fertility.tfr_floor": "debe ser un número",
        "fertility.pattern_years": "el primero no puede superar al último",
    }


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"horizon": 2040}, "scenario.low.horizon"),
        ({"fertility": {"tfr_shift": 9}}, "scenario.low.fertility.tfr_shift"),
    ],
)
def test_a_scenarios_changes_are_checked_too(changes, path):
    with pytest.raises(SettingsError, match=path):
        read_settings({"scenario": {"low": changes}})


def test_a_scenario_changes_only_what_it_names_and_drops_the_rival_setting():
    settings = read_settings(
        {
            "fertility": {"tfr_path": {"2030": 1.2}, "gompertz_alpha": 0.2},
            "scenario": {"flat": {"title": "Constante", "fertility": {"method": "constant"}}},
        }
    )
    flat = settings.for_scenario("flat").fertility
    assert (flat.method, flat.tfr_path, flat.gompertz_alpha) == ("constant", {}, 0.2)
    assert settings.scenario_names == ("main", "flat")
    assert settings.scenario_label("flat").es == "Constante"
    assert read_settings(settings.as_data()) == settings
