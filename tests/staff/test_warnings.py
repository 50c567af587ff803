"""What the approver is shown, and what approving then acknowledges."""

import html
import re

import pytest

from portal.revisions import actions
from portal.revisions.models import Run
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from projections import corrections
from projections.analysis import Result
from projections.naming import setting_name
from projections.report import Note, Report
from projections.text import Text, same
from tests import support
from tests.revisions import invented
from tests.staff.helpers import form_with, press, text_of

SHARED = Text("Shared by all", "Común a todos")
OWN = Text("Only the <low> one", "Solo el <bajo>")
READ = Text("A column was left unread", "Quedó una columna sin leer")
NOW = {"when": "now"}


@pytest.fixture
def version(editor):
    version = invented.draft(actor=editor.user)
    version.inputs.update(notes=[])
    note = Note(level="warning", text=READ).model_dump(mode="json")
    version.inputs.filter(kind="population").update(notes=[note])
    reports = {"medio": Report(), "bajo": Report()}
    for report in reports.values():
        report.note(same("Supuesto"))
        report.warn(SHARED, about=("mortality_rates", "mortality.e0_path.male"))
        report.warn(same("Sobra {name}"), name=setting_name("horizon"))
    reports["bajo"].warn(OWN, about=("fertility.tfr_path",))
    tables = {"population": contents.revision_of(version).inputs.array("population")}
    support.add_results(version, {name: Result(name, tables, r) for name, r in reports.items()})
    actions.submit(version=version, actor=editor.user)
    return version


def warnings_on(page):
    return re.findall(r'<div class="notice warning">(.*?)</div>', page.text, re.DOTALL)


def test_every_warning_is_listed_once_and_linked_to_its_cause(version, approver):
    page = approver.get(at(version, "step", "approve"))
    read, shared, named, own = warnings_on(page)
    assert READ.es in read and "population.csv" in read and SHARED.es in shared
    assert html.escape(OWN.es) in own and "Fecundidad baja" in own
    links = [re.findall(r'href="([^"]+)"', one) for one in (read, shared, named, own)]
    assert links == [
        [at(version, "input", "population")],
        [
            at(version, "input", "mortality_rates"),
            at(version, "hypotheses") + "#at-mortality.e0_path",
        ],
        [at(version, "hypotheses") + "#at-horizon"],
        [at(version, "scenario", "bajo") + "#at-fertility.tfr_path"],
    ]
    for address, _, anchor in (link.partition("#") for some in links for link in some):
        target = approver.get(address)
        assert target.status_code == 200 and (not anchor or f'id="{anchor}"' in target.text)
    assert "<li>Supuesto</li>" in page.text


def test_the_audit_log_keeps_what_was_acknowledged(version, approver):
    press(approver.get(at(version, "step", "approve")), "Aprobar", NOW)
    kept = version.events.get(action="approved").details["warnings"]
    assert len(kept) == 4 and {READ, SHARED, OWN} < {Text(*one["text"]) for one in kept}
    history = text_of(approver.get(at(version, "history")))
    assert f"Advertencia aceptada: population.csv: {READ.es}" in history


def test_a_page_cannot_acknowledge_a_warning_that_it_did_not_show(version, approver, monkeypatch):
    stale = form_with(approver.get(at(version, "step", "approve")), "Aprobar")
    assert "no mostraba" in stale.press("Aprobar", NOW | {"shown": None}).text

    # An upgrade, while the page is open, to a release that knows these results to be wrong.
    Run.objects.update(release="0.1.0")
    fault = corrections.Correction(
        name="a-fault", release="0.2.0", wrong="", tables=("population",), applies=lambda _: True
    )
    monkeypatch.setattr(corrections, "CORRECTIONS", (fault,))
    assert "no mostraba" in stale.press("Aprobar", NOW).text
    assert not version.events.filter(action="approved").exists()
    fresh = approver.get(at(version, "step", "approve"))
    assert "(a-fault)" in fresh.text
    press(fresh, "Aprobar", NOW)
    assert len(version.events.get(action="approved").details["warnings"]) == 5
