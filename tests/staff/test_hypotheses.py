"""The pages of hypotheses and scenarios."""

import re

import pytest

from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from tests.staff.helpers import follow, form_with, press, text_of

SAVE = "Guardar las hipótesis"
SAVE_SCENARIO = "Guardar el escenario"


def hypotheses(client, version):
    return client.get(at(version, "hypotheses"))


def stored(version):
    version.refresh_from_db()
    return contents.settings_of(version)


def errors(response):
    found = re.findall(r'id="id_([\w.]+)_error"[^>]*>\s*(.*?)</', response.text)
    return {name: re.sub("<[^>]*>", "", words) for name, words in found}


def test_typed_hypotheses_are_stored(editor, draft):
    typed = {
        "fertility.tfr_floor": "1,15",
        "fertility.pattern_years_0": "2009",
        "fertility.pattern_years_1": "2011",
        "mortality.e0_path_0_0_0": "2050",
        "mortality.e0_path_0_0_1": "80,09",
        "mortality.e0_path_1_7_0": "2050",
        "mortality.e0_path_1_7_1": "85,21",
        "migration.learn_ages": None,
        "remainder_department": "UY-CA",
        "uncertainty": "on",
        "uncertainty.percentiles": "5; 37,5",
    }
    page = press(hypotheses(editor, draft), SAVE, typed)
    settings = stored(draft)
    assert (settings.fertility.tfr_floor, settings.fertility.pattern_years) == (1.15, (2009, 2011))
    assert settings.mortality.e0_path.female == {2050: 85.21}
    assert not settings.migration.learn_ages
    assert settings.remainder_department == "UY-CA"
    assert settings.uncertainty.percentiles == (5, 37.5)
    assert form_with(page, SAVE).values["fertility.tfr_floor"] == "1,15"
    history = text_of(editor.get(at(draft, "history")))
    assert "Fecundidad › Límite inferior de la TGF: 1,15" in history
    assert "Trayectoria de la esperanza de vida › Mujeres 2050: 85,21" in history


def test_years_left_out_and_target_years_are_typed(editor, draft):
    typed = {
        "mortality.exclude_years": "2020, 2021",
        "mortality.recovery_year": "2025",
        "mortality.model_family": "CD_West",
        "fertility.exclude_years": "2022",
        "fertility.target_year": "2050",
    }
    page = press(hypotheses(editor, draft), SAVE, typed)
    fertility, mortality = stored(draft).fertility, stored(draft).mortality
    assert (mortality.exclude_years, mortality.recovery_year) == ((2020, 2021), 2025)
    assert (mortality.model_family, mortality.smoothing) == ("CD_West", "topals")
    assert (fertility.exclude_years, fertility.target_year) == ((2022,), 2050)
    assert form_with(page, SAVE).values["mortality.exclude_years"] == "2020; 2021"


def test_an_analysis_is_switched_on_and_off(editor, draft):
    page = press(hypotheses(editor, draft), SAVE, {"school_age": "on"})
    assert stored(draft).school_age is not None
    press(page, SAVE, {"school_age": None, "school_age.first_year": "no importa"})
    assert stored(draft).school_age is None


def test_typing_errors_stand_beside_their_fields_and_nothing_typed_is_lost(editor, draft):
    typed = {"title": "Otra", "horizon": "pronto", "mortality.e0_target_0": "80"}
    page = press(hypotheses(editor, draft), SAVE, typed)
    assert errors(page) == {
        "horizon": "«pronto» no es un número.",
        "mortality.e0_target": "Complete también «Mujeres».",
    }
    assert typed.items() <= form_with(page, SAVE).values.items()
    assert stored(draft).title == "Prueba"


def test_the_engines_objections_stand_beside_their_fields(editor, draft):
    typed = {
        "fertility.tfr_path_0_0": "2030",
        "fertility.tfr_path_0_1": "15",
        "fertility.trend_years_0": "2011",
        "fertility.trend_years_1": "1996",
        "mortality.e0_target_0": "80",
        "mortality.e0_target_1": "850",
    }
    found = errors(press(hypotheses(editor, draft), SAVE, typed))
    assert found["fertility.tfr_path"].startswith("2030: debe ser como máximo 12")
    assert found["mortality.e0_target"].startswith("Mujeres: debe ser como máximo 130")
    assert found["fertility.trend_years"] == "El primero no puede superar al último"


def test_two_editors_of_different_settings_both_keep_their_work(editor, colleague, draft):
    mine = hypotheses(editor, draft)
    press(hypotheses(colleague, draft), SAVE, {"horizon": "2070", "areas": "on"})
    page = press(mine, SAVE, {"fertility.tfr_floor": "1,2"})
    settings = stored(draft)
    assert (settings.horizon, settings.fertility.tfr_floor) == (2070, 1.2)
    assert settings.areas is not None
    assert "junto con los cambios" in text_of(page)


def test_two_editors_of_one_setting_see_both_values(editor, colleague, draft):
    mine = hypotheses(editor, draft)
    press(hypotheses(colleague, draft), SAVE, {"fertility.tfr_floor": "1,5", "horizon": "2070"})
    page = press(mine, SAVE, {"fertility.tfr_floor": "1,2", "description": "Mi texto"})
    assert stored(draft).fertility.tfr_floor == 1.5
    assert "Otra persona acaba de guardar: 1,5" in text_of(page)
    press(page, SAVE)
    settings = stored(draft)
    assert settings.fertility.tfr_floor == 1.2
    assert (settings.horizon, settings.description) == (2070, "Mi texto")


@pytest.mark.parametrize("first_removes", [True, False])
def test_removing_a_section_that_another_edits_is_a_conflict(
    editor, colleague, draft, first_removes
):
    press(hypotheses(editor, draft), SAVE, {"uncertainty": "on", "uncertainty.seed": "77"})
    edits = [{"uncertainty": None}, {"uncertainty.trajectories": "500"}]
    mine = hypotheses(editor, draft)
    press(hypotheses(colleague, draft), SAVE, edits[not first_removes])
    page = press(mine, SAVE, edits[first_removes])
    assert "Otra persona acaba de guardar" in text_of(page)
    press(page, SAVE)
    section = stored(draft).uncertainty
    assert (section.seed, section.trajectories) == (77, 500) if first_removes else section is None


def test_what_was_typed_stays_when_the_draft_has_gone_to_review(editor, colleague, computed):
    mine = hypotheses(editor, computed)
    press(colleague.get(at(computed, "step", "submit")), "Enviar a revisión")
    page = press(mine, SAVE, {"description": "Mucho trabajo"})
    assert "Mucho trabajo" in page.text
    assert stored(computed).description != "Mucho trabajo"


def test_an_approver_sees_the_hypotheses_but_cannot_change_them(approver, editor, draft):
    assert SAVE not in hypotheses(approver, draft).text
    form = form_with(hypotheses(editor, draft), SAVE)
    form.client = approver
    form.press(SAVE, {"horizon": "2070"})
    assert stored(draft).horizon == 2050


def scenarios(client, version):
    return client.get(at(version, "scenarios"))


@pytest.mark.parametrize(
    ("preset", "typed", "section", "expected"),
    [
        ("Fecundidad alta", {}, "fertility", {"tfr_shift": 0.5, "shift_years": 10}),
        ("Fecundidad baja", {}, "fertility", {"tfr_shift": -0.5, "shift_years": 10}),
        ("Fecundidad constante", {}, "fertility", {"method": "constant"}),
        ("Migración positiva", {"migration.net_total": "8000"}, "migration", {"net_total": 8000}),
        ("Migración negativa", {"migration.net_total": "-500"}, "migration", {"net_total": -500}),
        (
            "Trayectoria de la TGF",
            {"fertility.tfr_path_0_0": "2040", "fertility.tfr_path_0_1": "1,3"},
            "fertility",
            {"tfr_path": {"2040": 1.3}},
        ),
        (
            "Trayectoria de la esperanza de vida",
            {f"mortality.e0_path_{s}_0_{i}": v for s in "01" for i, v in enumerate(("2040", "84"))},
            "mortality",
            {"e0_path": {"male": {"2040": 84}, "female": {"2040": 84}}},
        ),
    ],
)
def test_a_preset_adds_a_scenario(editor, draft, preset, typed, section, expected):
    press(follow(scenarios(editor, draft), preset), SAVE_SCENARIO, typed)
    settings = stored(draft)
    main, name = settings.scenario_names
    assert main == "main"
    assert settings.scenario_label(name).es == preset
    assert settings.scenario[name].keys() == {"title", "title_en", section}
    assert settings.scenario[name][section] == expected


@pytest.mark.parametrize("total", ["", "5000"])
def test_negative_migration_needs_a_negative_balance(editor, draft, total):
    page = follow(scenarios(editor, draft), "Migración negativa")
    assert list(errors(press(page, SAVE_SCENARIO, {"migration.net_total": total}))) == [
        "migration.net_total"
    ]
    assert stored(draft).scenario == {}


def test_scenarios_are_named_ordered_and_removed(editor, draft):
    page = follow(scenarios(editor, draft), "Otro escenario")
    page = press(page, SAVE_SCENARIO, {"title": "Más tardía", "fertility.gompertz_alpha": "9"})
    assert list(errors(page)) == ["fertility.gompertz_alpha"]
    page = press(page, SAVE_SCENARIO, {"fertility.gompertz_alpha": "0,4"})
    assert "α de Gompertz en el año meta: 0,4" in text_of(page)
    page = press(follow(page, "Principal"), SAVE_SCENARIO, {"title": "Medio", "name": "mas-tardia"})
    assert list(errors(page)) == ["name"]
    page = press(page, SAVE_SCENARIO, {"name": "medio"})
    assert stored(draft).scenario_names == ("medio", "mas-tardia")
    page = press(page, "Bajar")
    assert stored(draft).scenario_names == ("mas-tardia", "medio")
    press(page, "Sí, quitarlo")
    assert stored(draft).scenario_names == ("medio",)


def test_a_scenario_removed_while_it_is_edited_comes_back_whole(editor, colleague, draft):
    page = press(follow(scenarios(editor, draft), "Fecundidad alta"), SAVE_SCENARIO)
    mine = follow(page, "Fecundidad alta")
    press(scenarios(colleague, draft), "Sí, quitarlo", nth=1)
    press(mine, SAVE_SCENARIO, {"fertility.shift_years": "20"})
    fertility = stored(draft).for_scenario("fecundidad-alta").fertility
    assert (fertility.tfr_shift, fertility.shift_years) == (0.5, 20)


def test_two_editors_of_one_scenario_see_both_values(editor, colleague, draft):
    page = press(follow(scenarios(editor, draft), "Fecundidad alta"), SAVE_SCENARIO)
    mine, theirs = (follow(scenarios(c, draft), "Fecundidad alta") for c in (editor, colleague))
    press(theirs, SAVE_SCENARIO, {"fertility.tfr_shift": "0,3"})
    page = press(mine, SAVE_SCENARIO, {"fertility.tfr_shift": "0,7", "name": "alta"})
    assert "Otra persona acaba de guardar: 0,3" in text_of(page)
    press(page, SAVE_SCENARIO)
    assert stored(draft).for_scenario("alta").fertility.tfr_shift == 0.7
