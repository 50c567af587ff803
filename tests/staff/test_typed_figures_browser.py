"""From the warning that years are not registered to their totals, typed in a real browser."""

import pytest

from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from tests import support
from tests.needs import needs_data
from tests.paths import DATA
from tests.revisions import invented
from tests.staff.driver import Person
from tests.staff.test_typed_figures import DEATHS, figures

PASSWORD = "una clave bastante larga"
REGISTERED = {2021: 41168, 2022: 39322, 2023: 34678}


@needs_data
def test_uruguays_latest_deaths_are_typed_and_published(browser, live_server, client):
    support.make_editor(password=PASSWORD)
    revision = support.revision_in(DATA / "registers")
    version = support.store_revision(revision, "registros")
    with Person(browser, live_server.url) as editor:
        editor.sign_in("editor", PASSWORD)
        editor.page.goto(at(version, "review"))
        warning = editor.page.locator(".notice", has_text="2021-2023").filter(
            has_text="defunciones"
        )
        with editor.page.expect_navigation():
            warning.get_by_role("link", name="Defunciones").first.click()
        for n, typed in enumerate(("41.168", "39 322", "34678"), 1):
            editor.fill(f"Valor (defunciones), fila {n}", typed)
        editor.look("60-typing")
        editor.click("Guardar estas cifras")
        editor.sees("Uruguay, 2021: (sin cifra) → 41168")
        editor.look("61-typed")
        editor.click("Historial")
        editor.look("62-history")
    version.refresh_from_db()
    for slug, own in (("antes", revision), ("despues", contents.revision_of(version))):
        support.publish_revision(own, slug)

    def published(slug, table, query):
        address = f"/api/v1/revisions/{slug}/tables/{table}/data.csv?department=UY&{query}"
        return float(client.get(address).getvalue().decode().split(",")[-1])

    for year, deaths in REGISTERED.items():
        cell = f"year={year}&sex=total&age=total"
        assert published("despues", "annual-deaths", cell) == pytest.approx(deaths, abs=0.01)
    infants = "year=2020&indicator=infant_mortality_rate"
    assert published("despues", "indicators", infants) == published("antes", "indicators", infants)


@pytest.mark.parametrize("scripts", [True, False])
def test_a_mistake_is_mended_by_keyboard_on_a_phone(browser, live_server, scripts):
    support.make_editor(password=PASSWORD)
    version = invented.draft()
    invented.upload(version, "deaths", DEATHS)
    how = {
        "audit": scripts,
        "java_script_enabled": scripts,
        "viewport": {"width": 390, "height": 800},
    }
    with Person(browser, live_server.url, **how) as editor:
        editor.sign_in("editor", PASSWORD)
        page = editor.page
        page.goto(at(version, "input", "deaths"))
        for typed in ("1,350", "1350"):
            page.get_by_label("Año, fila 1").focus()
            for _ in ("month", "sex", "age", "value"):
                page.keyboard.press("Tab")
            page.keyboard.type(typed)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            editor.sees("Escriba 1350 o 1,3500" if "," in typed else "→ 1350")
            editor.look(f"63-phone-{len(typed)}")
    assert figures(version)[2019, "total", "0+"] == 1350
