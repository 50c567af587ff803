"""From three files to a first result, a change of mind, and a comparison, in a real browser."""

from tests import support
from tests.staff.driver import Person
from tests.staff.test_browser import PASSWORD, PASTE
from tests.staff.test_workbench import FILES

COUNT_CLICKS = """addEventListener("click", () => {
    sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
}, true)"""


def test_from_three_files_to_a_comparison(browser, live_server):
    support.make_editor(password=PASSWORD)
    with Person(browser, live_server.url, viewport={"width": 1366, "height": 768}) as editor:
        page = editor.page
        page.add_init_script(COUNT_CLICKS)
        editor.sign_in("editor", PASSWORD)
        page.evaluate("sessionStorage.clear()")
        editor.click("Nueva revisión")
        page.get_by_label("Título").click()
        page.keyboard.type("Mi primera")
        editor.click("Crear la revisión")
        with page.expect_file_chooser() as chooser:
            page.get_by_label("Subir archivos").click()
        chooser.value.set_files(
            [{"name": n, "mimeType": "text/csv", "buffer": d} for n, d in FILES.items()]
        )
        editor.click("Subir")
        editor.click("Calcular la revisión")
        editor.sees("Pirámide en 2050")
        assert int(page.evaluate("sessionStorage.clicks")) <= 10
        editor.look("60-first-result")

        editor.click("Mesa de trabajo")
        editor.look("61-workbench")
        line = page.locator("#bench-chart .spot").last
        births = page.locator("#bench-consequences figcaption").nth(1)
        path = page.get_by_role("group", name="Trayectoria de la TGF")

        def follows(value):
            line.and_(page.locator(f"[aria-label*='2050: Hipótesis {value}']")).wait_for()
            page.locator("#bench-consequences:not(.behind)").wait_for()
            return births.inner_text()

        assert "+" not in follows("1,69")
        path.get_by_label("Valor").nth(3).fill("2,1")
        assert "+" in follows("2,10")
        handle = page.locator(".handle").last.bounding_box()
        x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y + 60, steps=3)
        page.mouse.up()
        dragged = path.get_by_label("Valor").nth(3).input_value()
        assert "1,70" < dragged < "2,00"
        follows(dragged)
        path.get_by_label("Año").nth(2).evaluate(PASTE, "2040\t1,3\n2050\t1,2\n")
        assert "−" in follows("1,20")
        editor.fill("Nombre del cálculo", "Baja")
        editor.click("Calcular y conservar")
        editor.click("Baja")
        editor.sees("2040: 1,3; 2050: 1,2")
        assert page.get_by_text("personas en 2050").inner_text().startswith("−")
        editor.look("62-comparison")
