"""What only a browser shows: the script's conveniences, and the pages that a mishap leads to."""

import pytest

from portal.revisions import actions
from portal.revisions.running import jobs
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from projections.text import same
from tests import support
from tests.staff.driver import Person
from tests.staff.helpers import EXAMPLE

PASSWORD = "una clave bastante larga"
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


@pytest.fixture
def version(live_server):
    support.make_editor(password=PASSWORD)
    return support.store_revision(support.revision_in(EXAMPLE), "prueba")


def csv(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def test_a_path_is_pasted_and_a_conflict_resolved(browser, live_server, version):
    with Person(browser, live_server.url) as editor:
        editor.sign_in("editor", PASSWORD)
        page = editor.page
        page.goto(at(version, "hypotheses"))
        path = page.get_by_role("group", name="Trayectoria de la TGF")
        path.get_by_label("Año").first.evaluate(PASTE, "2020\t1,5\r\n2030\t1,3\r\n2040\t1,4\r\n")
        path.get_by_role("button", name="Agregar una fila").click()
        page.keyboard.type("2050")
        page.keyboard.press("Tab")
        page.keyboard.type("1,6")
        assert not page.get_by_label("Semilla").is_visible()
        page.get_by_label("Incluir: Proyección probabilística").check()
        page.get_by_label("Semilla").fill("7")
        editor.fill("Horizonte", "2060")
        actions.save_settings(
            version=version, settings=version.settings | {"horizon": 2070}, actor=None
        )
        editor.click("Guardar las hipótesis")
        editor.sees("Otra persona acaba de guardar: 2070")
        editor.look("50-conflict")
        editor.click("Guardar las hipótesis")
    version.refresh_from_db()
    settings = contents.settings_of(version)
    assert settings.fertility.tfr_path == {2020: 1.5, 2030: 1.3, 2040: 1.4, 2050: 1.6}
    assert (settings.horizon, settings.uncertainty.seed) == (2060, 7)


def test_the_pages_of_mishaps_are_accessible_on_a_phone(browser, live_server, version):
    with Person(browser, live_server.url, viewport={"width": 390, "height": 800}) as editor:
        editor.sign_in("editor", PASSWORD)
        page = editor.page
        page.goto(at(version, "run"))
        editor.click("Volver a calcular")
        editor.look("51-progress")
        jobs.end(version.runs.last(), "failed", error=same("La logística no converge."))
        editor.sees("La logística no converge.")
        editor.look("52-failure")
        editor.click("Insumos")
        wrong = "Año;Sexo;Edad;Defunciones\n2020;Varones;0;-5\n2020;Otros;1 y más;x"
        page.get_by_label("Subir archivos").set_input_files(
            [
                csv("defunciones.csv", wrong),
                csv("nacimientos.csv", "Año;Nacimientos\n1996;58.862"),
                csv("Libro1.csv", "Año;TGF\n2012;1,9"),
            ]
        )
        editor.click("Subir")
        editor.look("53-waiting")
        for name, address in (("54-account", "/admin/account/"), ("55-import", "/admin/import/")):
            page.goto(address)
            editor.look(name)


def test_progress_moves_on_without_scripts(browser, live_server, version):
    with Person(browser, live_server.url, java_script_enabled=False) as editor:
        editor.sign_in("editor", PASSWORD)
        editor.page.goto(at(version, "run"))
        editor.click("Volver a calcular")
        jobs.end(version.runs.last(), "failed", error=same("La logística no converge."))
        editor.sees("La logística no converge.")
