"""From upload to release with two people, then a correction: real browser, server and worker."""

import re

import pytest

from tests.needs import needs_data
from tests.paths import DATA
from tests.stack import Stack
from tests.staff.driver import Person
from tests.staff.helpers import EXAMPLE

pytestmark = pytest.mark.processes

PASSWORD = "una clave bastante larga"


@pytest.fixture(scope="module")
def stack(browser, tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("staff"), COHORTE_SINGLE_USER="false").migrated() as stack:
        with Person(browser, stack.url) as admin:
            admin.page.goto("/admin/")
            admin.look("00-sign-in")
            admin.sign_in("admin", stack.password)
            for name, role in (("editor", "Edición"), ("approver", "Aprobación")):
                admin.page.goto("/admin/auth/user/add/")
                admin.page.fill("#id_username", name)
                admin.page.fill("#id_password1", PASSWORD)
                admin.page.fill("#id_password2", PASSWORD)
                admin.page.get_by_label(role).check()
                admin.click("Guardar")
            admin.look("01-user")
            admin.click("Usuarios")
            admin.look("02-users")
        yield stack


def population_in_2050(stack, slug, query=""):
    cell = f"?department=UY&year=2050&sex=total&age=total{query}"
    response = stack.get(f"/api/v1/revisions/{slug}/tables/population/data.csv{cell}")
    return float(response.text.split(",")[-1]) if response.status == 200 else response.status


def prepare(editor, folder, slug):
    editor.click("Nueva revisión")
    editor.fill("Título", "Revisión de prueba")
    editor.fill("Nombre corto", slug)
    editor.fill("Fecha base", "2011-06-30")
    editor.fill("Horizonte", "2050")
    editor.look("10-new")
    editor.click("Crear la revisión")
    editor.look("11-checklist")
    editor.page.get_by_label("Subir archivos").set_input_files(sorted(folder.iterdir()))
    editor.click("Subir")
    editor.sees("Los insumos están completos")
    editor.look("12-uploaded")
    editor.click("Población")
    editor.sees("Qué se entendió")
    editor.look("13-understood")
    editor.click("Hipótesis")
    editor.look("14-hypotheses")
    editor.click("Escenarios")
    editor.page.get_by_role("link", name="Fecundidad alta").click()
    editor.page.wait_for_url(re.compile("preset"))
    editor.look("15-scenario")
    editor.click("Guardar el escenario")
    editor.look("16-scenarios")


def run_and_submit(editor):
    """Returns the population of 2050, as the review shows it."""
    editor.click("Calcular la revisión")
    editor.page.wait_for_url("**/results/")
    editor.look("20-results")
    row = editor.page.get_by_role("group", name="Cifras principales").get_by_role("row").last
    shown = int(row.get_by_role("cell").nth(1).inner_text().replace(".", ""))
    editor.click("Enviar a revisión")
    editor.click("Enviar a revisión")
    editor.sees("a la espera de aprobación")
    assert editor.page.get_by_role("link", name="Aprobar").count() == 0
    return shown


def approve(approver):
    approver.click("Aprobar")
    approver.page.get_by_label("Ahora").check()
    approver.look("31-approve")
    approver.click("Aprobar")
    approver.sees("Quedó publicada")
    approver.look("32-published")


def correct(editor):
    editor.page.reload()
    editor.click("Iniciar una corrección")
    editor.fill("Nota pública", "Se agregó la emigración.")
    editor.click("Iniciar una corrección")
    editor.click("Hipótesis")
    editor.fill("Saldo migratorio internacional anual", "-2.500")
    editor.click("Guardar las hipótesis")
    editor.sees("se puede leer de dos maneras")
    editor.look("40-mistake")
    editor.fill("Saldo migratorio internacional anual", "-2500,5")
    editor.click("Guardar las hipótesis")


@pytest.mark.parametrize(
    "folder",
    [EXAMPLE, pytest.param(DATA / "revision-2013", marks=needs_data)],
    ids=lambda folder: folder.name,
)
def test_from_upload_to_release_and_then_a_correction(browser, stack, folder):
    slug, audit = folder.name, folder == EXAMPLE
    with (
        Person(browser, stack.url, audit=audit) as editor,
        Person(browser, stack.url, audit=audit) as approver,
    ):
        editor.sign_in("editor", PASSWORD)
        prepare(editor, folder, slug)
        first = run_and_submit(editor)
        assert population_in_2050(stack, slug) == 404

        approver.sign_in("approver", PASSWORD)
        approver.look("30-revisions")
        approver.page.goto(editor.page.url)
        approver.click("Ver los resultados")
        approver.click("Vista previa de las páginas públicas")
        approver.page.go_back()
        approve(approver)
        assert round(population_in_2050(stack, slug)) == first
        assert population_in_2050(stack, slug, "&scenario=fecundidad-alta") > first

        editor.audit = approver.audit = False
        correct(editor)
        second = run_and_submit(editor)
        assert second < first == round(population_in_2050(stack, slug))
        approver.page.goto(editor.page.url)
        approver.click("Resultados")
        approver.click("Qué cambia al publicar")
        approver.sees("Saldo migratorio internacional anual: -2500,5")
        approver.look("41-difference")
        approve(approver)
        assert round(population_in_2050(stack, slug)) == second
        assert round(population_in_2050(stack, slug, "&version=1")) == first
        assert "Se agregó la emigración." in stack.get(f"/revisions/{slug}/").text

        approver.audit = audit
        approver.click("Historial")
        approver.look("42-history")
        approver.click("Registro de auditoría")
        approver.look("43-audit-log")
