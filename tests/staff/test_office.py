"""The office's own voice: its details, pages and calendar, and what goes with a version."""

import datetime

import pytest
from django.db import IntegrityError, transaction
from django.test import Client
from django.utils import timezone
from docx.image.image import Image

from portal.reports.composing import compose
from portal.revisions import actions, status
from portal.revisions.actions import commentary, office
from portal.revisions.models import Attachment, AuditEvent, VersionTexts
from portal.revisions.office import identity
from portal.revisions.office.models import Announcement, OfficePage
from portal.revisions.published import releases
from portal.revisions.published.commentary import Commentary
from portal.staff.templatetags.staff import at
from tests import support
from tests.pages.reading import KINDS_OF_PAGE, Page
from tests.pages.simulated import HIGH, simulated
from tests.revisions import invented
from tests.staff.helpers import file, press, text_of

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9000" height="30">{}</svg>'
PROVINCES = {
    "territory": "provincia",
    "territories": "provincias",
    "is_feminine": True,
    "territory_en": "province",
    "territories_en": "provinces",
}


def publish(slug, **options):
    return support.publish_revision(slug=slug, **simulated(["population"], places=2) | options)


def public(address):
    return Client().get(address)


def test_the_admin_outranks_the_environment_at_once(
    administrator, editor, settings, django_assert_num_queries
):
    settings.COHORTE_OFFICE_NAME = "Del entorno"
    publish("r")
    data = "/api/v1/revisions/r/tables/population/data.json?year=last"
    assert "Del entorno" in public("/").text and "Del entorno" in public(data).text
    typed = {"name": "Instituto <Nuevo>", "licence_name": "ODbL"}
    assert "Solo un administrador" in editor.post("/admin/office/", {"name": "x"}).text
    assert "Complete también" in administrator.post("/admin/office/", typed).text
    administrator.post("/admin/office/", typed | {"licence_url": "https://example.org/odbl"})
    for address in ("/", "/nowhere/", "/feed.xml"):
        assert "Instituto &lt;Nuevo&gt;" in public(address).text
    assert "Instituto <Nuevo>" in public(data).text
    assert public("/px/v2/config").json()["license"] == "https://example.org/odbl"
    reader = Client()
    reader.get("/")
    with django_assert_num_queries(2):
        assert "example.org/odbl" in reader.get(data)["Link"] and "ODbL" in reader.get("/").text
    assert AuditEvent.objects.last().actor_name == "administrator"
    administrator.post("/admin/office/", {})
    assert "Del entorno" in public("/").text


def test_only_a_logo_s_picture_is_kept(administrator):
    def upload(content):
        return administrator.post("/admin/office/", {"logo": file("logo.svg", content)})

    for bad in ("<html>", SVG.format('<image href="other.png"/>')):
        assert "No es un PNG" in upload(bad).text
    upload(SVG.format("<script>alert(1)</script>"))
    served = public("/logo")
    assert served["Content-Type"] == "image/png" and b"alert" not in served.content
    assert Image.from_blob(served.content).px_width <= 800
    assert upload(served.content).status_code == 302


def test_every_page_and_the_report_use_the_office_s_word_within_budget(
    db, django_assert_max_num_queries
):
    release = support.publish_revision(slug="sim", **simulated(scenario={"high": HIGH}))
    office.save_profile(actor=None, **PROVINCES)
    tables = [f"/revisions/sim/tables/{name}/" for name in release.table_names()]
    for address in (*KINDS_OF_PAGE, *tables):
        assert "departament" not in Page(public(address)).text.lower(), address
    for address in (
        "/en/",
        "/en/definitions/",
        "/en/revisions/sim/",
        "/en/revisions/sim/departments/",
    ):
        public(address)
        with django_assert_max_num_queries(3):
            assert "department" not in Page(public(address + "?utm_source=a")).text.lower(), address
    assert "Las provincias en otros años" in public("/").text
    assert "por provincia" in public("/charts/revisions/sim/departments/map.svg").text
    report = repr(compose(release, "es").blocks).lower()
    assert "por provincia" in report and "departament" not in report
    publish("otra", title="Los departamentos de cada provincia")
    assert "Los departamentos de cada provincia" in public("/revisions/").text


def test_texts_and_attachments_go_through_review_and_are_frozen(editor, colleague, approver):
    version = support.store_revision(slug="r", **simulated(["population"], places=2))
    page, opened = editor.get(at(version, "texts")), colleague.get(at(version, "texts"))
    typed = {
        "key_messages": "- Somos **más** <b>",
        "departments-spanish": "[Censo](https://example.org)",
    }
    press(page, "Guardar los textos", typed)
    assert "Alguien" in text_of(press(opened, "Guardar los textos", {"key_messages": "Otra"}))
    refused = press(page, "Adjuntar", {"title": "x", "file": file("a.html", "<script>")})
    assert "Solo se pueden adjuntar" in refused.text
    press(page, "Adjuntar", {"title": "Nota", "file": file("Nota técnica.PDF", "<script>")})
    version.refresh_from_db()
    assert version.last_editor == editor.user and not status.is_stale(version)

    actions.submit(version=version, actor=editor.user)
    with pytest.raises(actions.Refused):
        commentary.save_texts(version=version, key_messages="Tarde", actor=editor.user)
    assert "<strong>más</strong>" in approver.get(at(version, "step", "approve")).text
    assert approver.get(at(version, "attachment", "nota-tecnica.pdf")).content == b"<script>"
    actions.approve(version=version, actor=approver.user)
    actions.publish(version=version, actor=approver.user)

    shown = Page(public("/en/revisions/r/"))
    assert "Somos <strong>más</strong> &lt;b&gt;" in shown.html
    assert shown.link("Censo") == "https://example.org"
    served = public(shown.link("Nota"))
    assert (served.content, served["Content-Type"]) == (b"<script>", "application/octet-stream")
    assert served["Content-Disposition"] == 'attachment; filename="nota-tecnica.pdf"'
    assert served["X-Content-Type-Options"] == "nosniff"
    report = repr(compose(releases.get_release("r"), "es").blocks)
    assert "Somos más <b>" in report and "Censo (https://example.org)" in report
    for tamper in (Attachment.objects.all().delete, lambda: VersionTexts.objects.update(edition=9)):
        with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
            tamper()

    correction = actions.start_correction(version=version, note="Errata.", actor=editor.user)
    assert Commentary.of(correction) == Commentary.of(version)
    commentary.detach(version=correction, filename="nota-tecnica.pdf", actor=editor.user)
    assert public(shown.link("Nota")).content == b"<script>"
    copy = Commentary.of(actions.copy_revision(version=version, slug="s", actor=editor.user))
    assert copy == Commentary(sources=Commentary.of(version).sources)
    actions.withdraw(version=version, note="Un error.", actor=approver.user)
    assert public(shown.link("Nota")).status_code == 410


def test_an_editor_writes_a_page_and_an_approver_shows_it(editor, approver):
    typed = {"title": "Quiénes somos", "body": "Somos *dos*."}
    editor.post("/admin/office/pages/", typed)
    address = f"/admin/office/pages/{OfficePage.objects.get().pk}/"
    editor.post(address, typed | {"is_public": "on"})
    assert public("/pages/quienes-somos/").status_code == 404
    approver.post(address, typed | {"is_public": "on", "title_en": "About"})
    editor.post(address, typed)
    editor.post(address, {"remove": ""})
    assert "<em>dos</em>" in public(Page(public("/en/")).link("About")).text
    assert "/en/pages/quienes-somos/" in public("/sitemap.xml").text
    approver.post(address, {"remove": ""})
    assert public("/en/pages/quienes-somos/").status_code == 404


def test_the_calendar_shows_what_is_announced_until_it_has_passed(editor, approver):
    today = timezone.localdate()
    assert "/calendar/" not in public("/").text
    editor.post("/admin/office/calendar/", {"title": "Sin permiso", "date": today})
    assert (
        "ya pasó"
        in approver.post("/admin/office/calendar/", {"title": "x", "date": "2001-01-01"}).text
    )
    approver.post(
        "/admin/office/calendar/",
        {"title": "Este mes", "date": today.replace(day=1), "month_only": "on"},
    )
    approver.post(
        "/admin/office/calendar/", {"title": "Lejana", "date": "2099-03-17", "month_only": "on"}
    )
    office.announce(
        announcement=Announcement(title="Pasada", date=today - datetime.timedelta(1)), actor=None
    )
    assert [entry.title.es for entry in identity.current().coming] == ["Este mes", "Lejana"]
    page = public(Page(public("/")).link("Calendario")).text
    assert "Marzo de 2099" in page and "03-17" not in page


def test_an_old_revision_keeps_its_date_and_says_that_it_was_superseded(approver):
    def imported(slug, base, original=None):
        version = actions.import_published(
            slug=slug,
            filename=f"{slug}.csv",
            data=invented.population(departments=["UY"]),
            base_date=datetime.date(base, 6, 30),
            original_date=original,
            actor=None,
        )
        invented.work()
        version.refresh_from_db()
        actions.publish_as_operator(version=version, edition=version.edition)

    def order():
        return [release.slug for release in releases.list_releases()]

    imported("nueva", 2020)
    imported("vieja", 2020, datetime.date(2014, 3, 5))
    assert order() == ["nueva", "vieja"]
    old = Page(public("/en/revisions/vieja/"))
    assert "Published on 5 March 2014" in old.text and "(2014)" in old.text
    assert "has been superseded" in old.text and "superseded" not in public("/en/").text
    assert old.link("Go to the current one: nueva") == "/en/revisions/nueva/"

    approver.post("/admin/office/current/", {"slug": "vieja"})
    assert "Ir a la vigente: vieja" in public("/revisions/nueva/").text
    imported("anterior", 2010)
    assert order() == ["vieja", "nueva", "anterior"]
    imported("siguiente", 2020)
    assert order()[0] == "siguiente"
    with pytest.raises(actions.Refused):
        imported("futura", 2020, datetime.date(2099, 1, 1))
