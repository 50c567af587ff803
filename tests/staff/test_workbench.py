"""The workbench without a script, kept runs and their comparison, and what a draft is told."""

import re

import pytest

from portal.intake import tidy
from portal.revisions import actions, status
from portal.revisions.models import KeptRun
from portal.revisions.published import releases
from portal.revisions.running import previews
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at, figure
from tests.projections.analyses.test_proposals import three_files
from tests.staff.helpers import file, follow, form_with, press, text_of

FILES = {f"{kind}.csv": tidy.to_csv(frame) for kind, frame in three_files([2019, 2020]).items()}
SAVE, PATH = "Guardar", "fertility.tfr_path"


@pytest.fixture
def version(editor):
    version = actions.create_revision(
        slug="mesa", settings={"title": "Mesa", "horizon": 2040}, actor=editor.user
    )
    press(
        editor.get(at(version, "inputs")), "Subir", {"files": [file(*one) for one in FILES.items()]}
    )
    version.refresh_from_db()
    return version


def stored(version):
    version.refresh_from_db()
    return contents.settings_of(version)


def save(version, **settings):
    actions.save_settings(version=version, settings=version.stated | settings, actor=None)


def total_in_2040(version):
    return (
        releases.preview(version).table("population").sel(department="UY", year=2040).sum().item()
    )


def test_proposals_are_filled_in_marked_and_not_stored(editor, version):
    assert str(stored(version).base_date) == "2020-06-30"
    page = editor.get(at(version, "hypotheses"))
    assert "hipótesis propuestas a partir de los datos" in text_of(page)
    for label in ("Fecha base", "Trayectoria de la TGF", "Trayectoria de la esperanza de vida"):
        assert f"{label} Propuesta" in text_of(page)
    assert form_with(page, "Guardar las hipótesis").values[f"{PATH}_2_1"] == "1,72"
    press(page, "Guardar las hipótesis", {"description": "Texto"})
    press(editor.get(at(version, "workbench")), SAVE)
    assert (stored(version).description, stored(version).fertility.tfr_path) == ("Texto", {})
    press(editor.get(at(version, "inputs")), "Calcular la revisión")
    assert releases.preview(version).settings.fertility.tfr_path[2040] == 1.72
    actions.submit(version=version, actor=editor.user)
    assert releases.preview(version).settings.fertility.tfr_path[2040] == 1.72


def test_all_in_the_way_is_listed_with_links_and_no_keys(editor, version):
    save(
        version,
        fertility={"tfr_shift": -3},
        mortality={"e0_target": {"male": 80, "female": 85}, "e0_floor": {"male": 40, "female": 45}},
    )
    page = editor.get(at(version, "inputs"))
    assert "Calcular la revisión" not in page.text
    listed = re.search(r'<ul class="remarks">.*?</ul>', page.text, re.S)[0]
    assert listed.count("<li>") == 2
    assert at(version, "workbench", "fertility") in listed
    assert "#at-mortality.e0_target" in listed
    assert "(mortality." not in listed


def test_the_preview_is_what_a_run_gives_and_runs_are_compared(editor, version):
    press(editor.get(at(version, "inputs")), "Calcular la revisión")
    first = total_in_2040(version)
    page = press(
        editor.get(at(version, "workbench")), "Actualizar la vista previa", {f"{PATH}_2_1": "2,5"}
    )
    assert stored(version).fertility.tfr_path == {}
    previewed = re.search(r"Población, 2040 (\S+)", text_of(page))[1]
    page = press(page, "Calcular y conservar", {"name": "Alta <b>"})
    assert stored(version).fertility.tfr_path[2040] == 2.5
    assert previewed == figure(total_in_2040(version)) != figure(first)
    page = follow(page, "Alta &lt;b&gt;")
    gap = figure(total_in_2040(version) - first)
    assert f"+{gap} personas en 2040" in text_of(page)
    assert re.search(r"Trayectoria de la TGF .*2040: 1,72 \(propuesta\) .*2040: 2,5", text_of(page))
    press(page, "Volver a sus hipótesis")
    assert stored(version).fertility.tfr_path == {}
    assert f"−{gap} personas" in text_of(editor.get(at(version, "compare")))


def test_only_named_runs_and_the_last_few_keep_their_tables(editor, version):
    for net, button in enumerate(["Calcular y conservar", *["Guardar y calcular"] * 4]):
        press(
            editor.get(at(version, "workbench", "migration")),
            button,
            {"migration.net_total": str(net)},
        )
    assert [run.tables.exists() for run in version.runs.order_by("pk")] == [
        True,
        False,
        True,
        True,
        True,
    ]
    press(editor.get(at(version, "compare")), "Sí, quitarlo")
    assert not version.runs.earliest("pk").tables.exists()
    assert KeptRun.objects.count() == 3


def test_a_shape_replaces_the_other_and_a_scenario_keeps_its_own(editor, version):
    save(version, fertility={"tfr_path": {2030: 1.5}}, scenario={"otro": {}})
    address = at(version, "workbench", "fertility")
    press(editor.get(f"{address}?scenario=otro"), SAVE, {"shape": "constant"})
    assert stored(version).scenario == {"otro": {"fertility": {"method": "constant"}}}
    assert stored(version).fertility.tfr_path == {2030: 1.5}
    press(editor.get(address), SAVE, {"shape": "constant", f"{PATH}_0_1": "no cuenta"})
    assert stored(version).as_data()["fertility"] == {"method": "constant"}
    press(editor.get(address), SAVE, {"shape": "path"})
    assert stored(version).fertility.tfr_path == {2023: 1.8, 2030: 1.8, 2040: 1.8}


def test_bad_values_and_a_colleagues_change_lose_nothing(editor, colleague, approver, version):
    mine = editor.get(at(version, "workbench"))
    page = press(mine, SAVE, {f"{PATH}_2_1": "15"})
    assert "2040: debe ser como máximo 12" in text_of(page)
    press(colleague.get(at(version, "workbench")), SAVE, {"fertility.tfr_shift": "0,1"})
    page = press(mine, SAVE, {"fertility.tfr_shift": "0,2"})
    assert "Otra persona acaba de guardar: 0,1" in text_of(page)
    form = form_with(approver.get(at(version, "workbench")), "Actualizar la vista previa")
    approver.post(form.action, form.values | {"fertility.tfr_shift": "1", "save": ""})
    assert stored(version).fertility.tfr_shift == 0.1


def test_one_click_adds_the_usual_variants(editor, version):
    save(version, migration={"net_path": {2020: 500, 2040: 3000}})
    for _twice in range(2):
        page = press(editor.get(at(version, "scenarios")), "Agregar las variantes habituales")
    assert len(stored(version).scenario_names) == 7
    drawn = editor.get(at(version, "workbench", "mortality")).text.split('id="bench-chart"')[1]
    legend = re.findall(r"</i>([^<]+?)\s*</li>", drawn.split("</ul>")[0])
    assert legend[3:] == ["Esperanza de vida alta", "Esperanza de vida baja", "Todo constante"]
    page = press(page, "Calcular la revisión")
    assert "Pirámide en 2040" in text_of(page)
    release = releases.preview(version)
    main, high, low, longer, shorter, closed, held = (
        release.table("population", name).sel(department="UY", year=2040).sum().item()
        for name in release.scenarios
    )
    assert high > longer > main > shorter > low
    assert max(closed, held) < main
    net = release.table("net-migration", "todo-constante").sum(["department", "sex", "age"])
    assert net.sel(year=2039).item() == pytest.approx(500)


def test_without_the_previewer_a_run_goes_to_the_workers(editor, version, monkeypatch):
    monkeypatch.setattr(previews, "PATIENCE_SECONDS", 0)
    page = editor.get(at(version, "workbench"))
    assert "No se pudo calcular la vista previa" in text_of(page)
    press(page, "Guardar y calcular", {"shape": "constant"})
    assert [step.state for step in status.progress(version.runs.get()).steps] == [
        "queued",
        "waiting",
    ]
