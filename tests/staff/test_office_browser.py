"""Another country's office sets itself up in a browser, and nothing of Uruguay shows."""

import re
from urllib.parse import urlsplit

from django.test import Client

from portal.revisions import actions
from portal.staff.templatetags.staff import at
from projections.territory import URUGUAY
from tests.charts.maps import SIMULANDIA
from tests.pages.reading import Page
from tests.revisions import invented
from tests.staff.driver import Person

PASSWORD = "una clave bastante larga"
LOGO = b"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10">
<circle cx="5" cy="5" r="5" fill="#2fb380"/></svg>"""
TRACES = re.compile(
    "|".join([r"(?i:urugua|datamaps|departament)", r"\bUY\b", r"\bINE\b", *URUGUAY.names.values()])
)


def upload(person, label, name, data):
    field = person.page.get_by_label(label, exact=True)
    field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def set_up(staff, version):
    staff.click("Oficina")
    staff.fill("Nombre de la oficina", "Estadísticas de Simulandia")
    staff.fill("Color", "#2fb380")
    staff.fill("Contacto", "Calle Mayor 1\n<datos@example.org>")
    upload(staff, "Logotipo", "logo.svg", LOGO)
    staff.click("Guardar")
    staff.look("70-office")
    staff.click("Territorios")
    staff.fill("Un territorio, en español", "región")
    staff.fill("Varios, en español", "regiones")
    staff.page.get_by_label("La palabra en español es femenina").check()
    staff.fill("Un territorio, en inglés", "region")
    staff.fill("Varios, en inglés", "regions")
    upload(staff, "Mapa", "regiones.geojson", SIMULANDIA)
    staff.click("Guardar")
    staff.sees("Territorios hallados en el mapa: 2.")
    staff.look("71-territories")
    staff.click("Páginas")
    staff.fill("Título", "Quiénes somos")
    staff.fill("Texto", "# Misión\n\nContamos **personas**.\n\n- Censos\n- Registros")
    staff.page.get_by_label("Mostrarla al público").check()
    staff.click("Guardar")
    staff.click("Calendario")
    staff.fill("Título", "Proyecciones de hogares")
    staff.fill("Fecha prevista", "2099-03-17")
    staff.click("Guardar")
    staff.page.goto(at(version, "texts"))
    staff.fill("Mensajes clave", "- La población **envejece**.\n- [El sur](/revisions/) crece más.")
    staff.fill("Fuente de «Departamentos»", "Instituto Geográfico")
    staff.click("Guardar los textos")
    upload(staff, "Archivo", "nota.txt", b"Nota")
    staff.fill("Título", "Nota de prensa")
    staff.click("Adjuntar")
    staff.look("72-texts")


def crawl():
    """Each public page that links lead to, in both languages, once."""
    client, seen, waiting = Client(), {}, ["/"]
    while waiting:
        address = waiting.pop()
        path = urlsplit(address).path
        if path not in seen and path.endswith("/") and not path.startswith(("/admin/", "/api/")):
            page = seen[path] = Page(client.get(address, follow=True))
            waiting += [link for link, _ in page.links if link.startswith("/")]
    return seen


def test_another_country_s_office_shows_no_trace_of_uruguay(
    browser, live_server, django_user_model
):
    django_user_model.objects.create_superuser("jefa", password=PASSWORD)
    version = invented.draft()
    actions.start_run(version=version, actor=None)
    invented.work()
    with Person(browser, live_server.url) as person:
        page = person.page
        person.sign_in("jefa", PASSWORD)
        set_up(person, version)
        version.refresh_from_db()
        actions.publish_as_operator(version=version, edition=version.edition)

        page.goto("/")
        person.look("73-home")
        assert not TRACES.search(page.content())
        assert page.title().endswith("Estadísticas de Simulandia")
        assert page.locator(".brand img").evaluate("logo => logo.naturalWidth") == 160
        bar = page.locator(".release-bar").evaluate("bar => getComputedStyle(bar).backgroundColor")
        red, green, blue = map(int, re.findall(r"\d+", bar))
        assert green > blue > red
        assert page.locator("#key-messages li").count() == 2
        north, south = page.locator(".map a.region path").all()
        assert north.bounding_box()["y"] < south.bounding_box()["y"]
        with page.expect_navigation():
            north.click()
        assert page.locator("h1").inner_text() == "Norte"
        person.click("Regiones")
        person.sees("Elija una región para ver")
        for name, words in (("74-page", "Quiénes somos"), ("75-calendar", "Calendario")):
            person.click(words)
            person.look(name)

    pages = crawl()
    assert len(pages) > 30 and {page.status for page in pages.values()} == {200}
    assert {path: found for path, p in pages.items() if (found := TRACES.findall(p.html))} == {}
    # Addresses keep the API's name for the column, and are no part of a page's words.
    assert [path for path, p in pages.items() if "department" in " ".join(p.words).lower()] == []
    assert max(len(page.html.encode()) for page in pages.values()) < 200_000
