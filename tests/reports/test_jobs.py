"""A report's life: asked for by staff, written by a worker, frozen with its version."""

import datetime

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, transaction
from django.test import Client
from django.utils import timezone

from portal.reports import building, jobs
from portal.revisions import actions
from portal.revisions.models import WrittenReport
from portal.staff.templatetags.staff import at
from tests import support
from tests.pages.simulated import simulated
from tests.reports.documents import Word

pytestmark = pytest.mark.django_db
SMALL = {"names": ["lost-births"], "places": 1}


def work():
    for pk in WrittenReport.objects.values_list("pk", flat=True):
        jobs.execute(pk)


def test_staff_get_a_working_copy_and_the_public_the_final_one(client, settings):
    version = support.store_revision(slug="r", **simulated(**SMALL))
    client.force_login(support.make_editor())
    assert "Esperando su turno" in client.post(at(version, "report"), follow=True).text
    work()
    copy = at(version, "report_file", jobs.current(version).get(language="en").pk, "docx")
    assert copy in client.get(at(version, "report")).text
    assert "Not yet published" in Word(client.get(copy).content).text
    assert Client().get(copy).status_code == 302

    actions.submit(version=version, actor=None)
    actions.approve(
        version=version, actor=None, release_at=timezone.now() + datetime.timedelta(days=1)
    )
    jobs.sweep()
    assert client.get(copy).status_code == 404, "the version has changed since"
    assert Client().get("/revisions/r/report.pdf").status_code == 404

    actions.publish(version=version, actor=None)
    jobs.sweep()
    work()
    stored = WrittenReport.objects.get(language="en")
    assert stored.is_final and "Not yet published" not in Word(bytes(stored.docx)).text
    settings.COHORTE_OFFICE_NAME = "Renamed since"
    client.post(at(version, "report"))
    for form in ("docx", "pdf"):
        assert Client().get(f"/en/revisions/r/report.{form}").content == bytes(
            getattr(stored, form)
        )
    for change in (stored.delete, stored.save):
        with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
            change()

    actions.withdraw(version=version, note="Mal.", actor=None)
    assert Client().get("/en/revisions/r/report.pdf").status_code == 410


def test_without_a_worker_the_first_reader_has_it_written_and_stored(client):
    support.publish_revision(slug="r", **simulated(**SMALL, example=True))
    jobs.sweep()
    assert not WrittenReport.objects.exists()
    response = client.get("/revisions/r/report.pdf?version=1")
    assert response["Content-Disposition"].endswith('"r_v1_informe_EJEMPLO-no-oficial.pdf"')
    assert response.content == bytes(WrittenReport.objects.get().pdf)
    assert client.get("/revisions/r/report.odt").status_code == 404


def test_a_lost_report_is_tried_again_and_a_failed_one_says_so(client, monkeypatch):
    version = support.store_revision(slug="r", **simulated(**SMALL))
    jobs.ask(version=version)
    long_ago = timezone.now() - datetime.timedelta(days=1)
    for language, attempts in (("es", 1), ("en", 3)):
        WrittenReport.objects.filter(language=language).update(
            state="running", attempts=attempts, heartbeat_at=long_ago
        )
    jobs.sweep()
    assert [each.state for each in jobs.current(version)] == ["queued", "failed"]
    monkeypatch.setattr(building, "compose", lambda *_: 1 / 0)
    work()
    client.force_login(support.make_editor())
    page = client.get(at(version, "report")).text
    assert "ZeroDivisionError" in page and "Volver a generarlo" in page


def test_the_command(tmp_path):
    support.publish_revision(slug="r", **simulated(**SMALL))
    draft = support.store_revision(slug="r", **simulated(**SMALL), title_en="Second")

    def written(*options):
        call_command("report", "r", "--out", tmp_path / "new" / "r.DOCX", *options)
        return Word((tmp_path / "new" / "r.DOCX").read_bytes())

    assert written().styled("Title") == ["Revisión simulada"]
    second = written("--number", "2", "--lang", "en")
    assert second.styled("Title") == ["Second"] and "Correction: A correction." in second.text
    with pytest.raises(CommandError, match=r"must end in \.docx or \.pdf"):
        call_command("report", "r", "--out", tmp_path / "r.odt")
    actions.save_settings(version=draft, settings=draft.settings | {"horizon": 2040}, actor=None)
    with pytest.raises(CommandError, match="stale"):
        written("--number", "2")
