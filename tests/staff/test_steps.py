"""Runs, review and release."""

import datetime
import io
import re

import pandas as pd
import pytest
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from portal.revisions import actions
from portal.revisions.models import Version
from portal.revisions.published import releases
from portal.revisions.running import jobs
from portal.staff.comparing import with_published
from portal.staff.templatetags.staff import at, moment, signed
from projections.analysis import Result
from projections.report import Report
from projections.text import Text
from tests import support
from tests.pages.simulated import simulated
from tests.paths import EXAMPLES
from tests.staff.helpers import EXAMPLE, follow, form_with, press, text_of

HTMX = {"HX-Request": "true"}


def summary(client, version):
    return client.get(at(version, "version"))


def take(client, version, words, typed=None):
    return press(follow(summary(client, version), words), words, typed)


def state(version):
    version.refresh_from_db()
    return version.state


def change(version, actor, **settings):
    actions.save_settings(version=version, settings=version.settings | settings, actor=actor)


@pytest.fixture
def in_review(editor, computed):
    take(editor, computed, "Enviar a revisión")
    computed.refresh_from_db()
    return computed


@pytest.fixture
def published(db):
    return support.version_of(support.publish_folder(EXAMPLE, "prueba"))


def test_a_run_is_watched_with_or_without_scripts_and_cancelled(editor, computed):
    change(computed, editor.user, uncertainty={})  # Too long a run to wait for.
    assert "desactualizados" in text_of(editor.get(at(computed, "review")))
    page = press(summary(editor, computed), "Calcular la revisión")
    assert re.search(r'<noscript>\s*<meta http-equiv="refresh"', page.text)
    poll = at(computed, "progress", computed.runs.last().pk)
    assert poll in page.text and "<progress" in editor.get(poll, headers=HTMX).text
    page = press(page, "Cancelar el cálculo")
    assert computed.runs.last().state == "cancelled"
    assert "refresh" not in page.text
    assert editor.get(poll, headers=HTMX)["HX-Redirect"] == at(computed, "run")


def test_a_failure_is_readable_and_leads_somewhere(editor, computed):
    change(computed, editor.user, horizon=2040)
    run = actions.start_run(version=computed, actor=editor.user)
    jobs.end(run, "failed", error=Text("The floor is too high.", "El piso es <muy> alto."))
    page = follow(summary(editor, computed), "Ver el motivo")
    assert "El piso es &lt;muy&gt; alto." in page.text
    assert "Ir a las hipótesis" in page.text


def test_the_review_has_the_reports_charts_and_checks(approver, computed):
    page, report = approver.get(at(computed, "review")), releases.preview(computed).report()
    assert report.charts and report.checks
    assert page.text.split('class="charts"')[1].count("<figcaption>") == len(report.charts)
    assert "Pirámide en 2050" in page.text and "Montevideo" in page.text
    assert all(check.label.es in text_of(page) for check in report.checks)
    assert follow(page, "Vista previa de las páginas públicas").status_code == 200
    assert "No hay otra revisión publicada" in follow(page, "Qué cambia al publicar").text


def test_a_revision_without_a_projection_is_reviewed_too(approver, published):
    version = support.store_revision(support.revision_in(EXAMPLES / "ejemplo-edad-escolar"), "edad")
    for name in ("version", "inputs", "hypotheses", "scenarios", "run", "review"):
        assert approver.get(at(version, name)).status_code == 200
    assert "Solo en esta versión" in approver.get(at(version, "difference")).text


def test_a_population_is_compared_with_a_population_before_a_later_study(editor, published):
    support.publish_revision(slug="estudio", **simulated(["school-age"], places=1))
    copy = actions.copy_revision(version=published, slug="otra", actor=editor.user)
    assert [one.slug for one in with_published.candidates(copy)] == ["prueba", "estudio"]
    assert editor.get(at(copy, "compare")).context["chosen"][0] == f"version-{published.pk}"


def test_tables_download_as_computed_and_claim_no_publication(approver, computed):
    table = releases.preview(computed).table("births")
    csv = approver.get(at(computed, "table", "births", "csv")).content
    assert pd.read_csv(io.BytesIO(csv))["value"].sum() == pytest.approx(float(table.sum()))
    xlsx = approver.get(at(computed, "table", "births", "xlsx")).content
    book = CalamineWorkbook.from_filelike(io.BytesIO(xlsx))
    cells = str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])
    assert "Copia de trabajo" in cells and "Publicado el" not in cells
    assert approver.get(at(computed, "table", "nothing", "csv")).status_code == 404


def test_a_failed_check_is_flagged_in_its_scenario_and_bars_approval(editor, approver, published):
    draft = actions.copy_revision(version=published, slug="otra", actor=editor.user)
    report = Report()
    report.check(Text("Departments add up", "Los departamentos suman"), value=3, limit=0.01)
    change(draft, editor.user, scenarios=["main", "alta"])
    tables = {"births": releases.preview(published).table("births")}
    results = {"main": Result("main", tables), "alta": Result("alta", tables, report)}
    support.add_results(draft, results)
    assert "alta Falló un control" in text_of(editor.get(at(draft, "review")))
    page = editor.get(at(draft, "review"), {"scenario": "alta"})
    assert "No cumple Los departamentos suman 3 0,01" in text_of(page)
    actions.submit(version=draft, actor=editor.user)
    assert ">Aprobar<" not in summary(approver, draft).text


def test_a_correction_is_compared_with_what_it_corrects(editor, published):
    take(editor, published, "Iniciar una corrección", {"note": "Faltaba la emigración."})
    correction = Version.objects.get(number=2)
    change(correction, editor.user, migration={"net_total": -1000})
    support.add_results(correction)
    page = editor.get(at(correction, "difference"))
    text = text_of(follow(page, "Comparar sus cifras"))
    new, old = (
        float(releases.preview(one).table("population").sel(department="UY", year=2050).sum())
        for one in (correction, published)
    )
    assert new < old and f"{signed(new - old)} {signed(100 * (new / old - 1), 2)}" in text
    assert "Migración › Saldo migratorio internacional anual: -1000" in text_of(page)
    assert "Difieren 0 " not in text_of(page) and ", v1" in text
    assert "Población por departamento, 2025" in text and "Tacuarembó" in text
    assert "Hay una corrección en curso" in summary(editor, published).text


def test_english_dates_are_written_as_on_the_public_pages(editor, draft):
    editor.cookies["django_language"] = "en"
    assert "Base date 30 June 2011" in text_of(summary(editor, draft))
    with translation.override("en"):
        assert moment(datetime.datetime(2030, 3, 15, 12, tzinfo=datetime.UTC)).startswith("15 Mar")


def test_it_is_sent_back_with_a_note(editor, approver, in_review):
    take(approver, in_review, "Devolver a borrador", {"note": "Revise <la> TGF."})
    assert state(in_review) == "draft"
    assert "Devuelta por approver: Revise <la> TGF." in text_of(summary(editor, in_review))
    take(editor, in_review, "Enviar a revisión")
    assert "Devuelta por" not in summary(editor, in_review).text


def test_it_is_approved_now_and_published_later(approver, in_review):
    take(approver, in_review, "Aprobar", {"when": "later"})
    assert state(in_review) == "approved"
    take(approver, in_review, "Publicar ahora")
    assert releases.get_release("prueba").number == 1


def test_a_release_time_is_montevideos(approver, in_review):
    page = take(approver, in_review, "Aprobar", {"when": "now", "release_at": "2099-03-02T14:00"})
    assert state(in_review) == "in_review"
    page = press(page, "Aprobar", {"when": "at", "release_at": "2001-03-02T14:00"})
    assert state(in_review) == "in_review"
    page = press(page, "Aprobar", {"release_at": "2099-03-02T14:00"})
    assert state(in_review) == "approved"
    assert in_review.release_at == datetime.datetime(2099, 3, 2, 17, tzinfo=datetime.UTC)
    assert "el 2 de marzo de 2099 a las 14:00" in text_of(page)
    take(approver, in_review, "Programar la publicación", {"release_at": ""})
    assert state(in_review) == "approved" and in_review.release_at is None


def test_a_release_that_was_held_back_says_why(editor, approver, in_review):
    take(approver, in_review, "Aprobar", {"when": "later"})
    approver.user.groups.clear()
    Version.objects.update(release_at=timezone.now())
    actions.review.release_if_due(in_review)
    assert "No se publicó a la hora prevista. approver" in text_of(summary(editor, in_review))


def test_nobody_approves_results_that_they_have_not_seen(editor, approver, in_review):
    seen = approver.get(at(in_review, "review"))
    actions.return_to_draft(version=in_review, actor=editor.user)
    change(in_review, editor.user, title="Otra cosa")
    actions.submit(version=in_review, actor=editor.user)
    press(follow(seen, "Aprobar"), "Aprobar", {"when": "now"})
    assert state(in_review) == "in_review"


def test_the_last_editor_approves_only_in_single_user_mode(administrator, computed, settings):
    change(computed, administrator.user, title="Mía")
    page = take(administrator, computed, "Enviar a revisión")
    assert ">Aprobar<" not in page.text and "usuario único" not in page.text
    press(administrator.get(at(computed, "step", "approve")), "Aprobar", {"when": "now"})
    assert state(computed) == "in_review"
    settings.COHORTE_SINGLE_USER = True
    assert "Modo de usuario único" in administrator.get("/admin/").text
    page = follow(summary(administrator, computed), "Aprobar")
    assert "Usted fue la última persona en editarla" in page.text
    assert "Sin segunda persona" in press(page, "Aprobar", {"when": "now"}).text
    assert state(computed) == "published"


def test_only_an_approver_withdraws_and_must_say_why(editor, approver, published):
    press(editor.get(at(published, "step", "withdraw")), "Retirar", {"note": "No."})
    page = take(approver, published, "Retirar", {"note": " "})
    assert state(published) == "published"
    page = press(page, "Retirar", {"note": "La base estaba mal."})
    assert state(published) == "withdrawn"
    assert "La base estaba mal." in follow(page, "Ver la página pública").text
    for name in ("review", "workbench", "compare"):
        assert approver.get(at(published, name)).status_code == 200


def test_two_editors_of_a_correction_note_see_both(editor, colleague, published):
    correction = actions.start_correction(version=published, note="Antes", actor=editor.user)
    words = "Cambiar la nota de corrección"
    mine = follow(summary(editor, correction), words)
    take(colleague, correction, words, {"note": "La suya"})
    page = press(mine, words, {"note": "La mía"})
    assert "La suya" in page.text and form_with(page, words).values["note"] == "La mía"
    press(page, words)
    correction.refresh_from_db()
    assert correction.correction_note == "La mía"


def test_a_revision_is_copied_and_the_copy_discarded(editor, published):
    take(editor, published, "Copiar como revisión nueva", {"title": "Revisión 2025"})
    copy = Version.objects.get(revision__slug="revision-2025")
    assert copy.inputs.count() == published.inputs.count()
    take(editor, copy, "Descartar el borrador")
    assert list(Version.objects.all()) == [published]
