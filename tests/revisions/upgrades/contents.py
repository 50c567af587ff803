"""What goes into an upgrade fixture's database, and how all of it is read back."""

import io
import tempfile
import zipfile
from datetime import date, datetime
from pathlib import Path

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client, override_settings

from portal.intake.folder import read_folder
from portal.reports import jobs as reports
from portal.revisions import actions, status
from portal.revisions.actions import commentary, office
from portal.revisions.models import Attachment, Blob, KeptRun, Version, VersionTexts, WrittenReport
from portal.revisions.office.models import Announcement, OfficePage, OfficeProfile
from portal.revisions.published import releases
from portal.revisions.running.verification import compare, precision_of
from portal.revisions.storing import blobs, contents
from portal.tables import storage
from portal.tables.formats import FORMATS
from projections import plan
from projections.settings import read_settings
from tests import support
from tests.revisions import invented

PASSWORD = "una clave de prueba"


def fill():
    """A version in every state, by way of every kind of row."""
    editor, approver = support.make_editor(), support.make_approver()

    def review(version):
        actions.start_run(version=version, actor=editor)
        invented.work()
        actions.submit(version=version, actor=editor)
        return version

    def publish(version):
        actions.approve(version=review(version), actor=approver)
        actions.publish(version=version, actor=approver)

    def copy(slug):
        return actions.copy_revision(version=first, slug=slug, actor=editor)

    first = invented.draft(actor=editor, horizon=2021, open_age=85)
    invented.upload(first, "tfr", b"year,value\n2018,1.9\n", editor)
    invented.upload(first, "tfr", b"year,value\n2019,1.85\n", editor, append=True)
    publish(first)
    publish(actions.start_correction(version=first, note="Corrige el título.", actor=editor))
    actions.withdraw(version=first, note="Tenía un error.", actor=approver)
    review(copy("en-revision"))
    later = datetime(2099, 1, 1, 11)
    actions.approve(version=review(copy("programada")), actor=approver, release_at=later)
    _fill_the_office(copy("calibrada"), copy("con-corridas"), editor, publish)
    actions.start_run(version=copy("en-cola"), actor=editor)


def _fill_the_office(calibrated, draft, editor, publish):
    """What 0.2.0 added: the office, texts, kept runs, reports and the calibrated model."""
    office.save_profile(actor=None, name="Oficina de Simulandia", territory_en="province")
    page = OfficePage(slug="acerca", title="Acerca", body="Cifras **simuladas**.", is_public=True)
    office.save_page(page=page, actor=None)
    announcement = Announcement(title="Próxima revisión", date=date(2099, 1, 1))
    office.announce(announcement=announcement, actor=None)

    components = ["fertility", "mortality", "migration"]
    uncertainty = {"model": "calibrated", "components": components, "trajectories": 100}
    settings = calibrated.stated | {"uncertainty": uncertainty, "migration": {"net_total": 40}}
    actions.save_settings(version=calibrated, settings=settings, actor=editor)
    commentary.save_texts(
        version=calibrated,
        actor=editor,
        key_messages="La población **envejece**.",
        key_messages_en="The population is **ageing**.",
        sources={"population": ("Censo simulado", "A simulated census")},
    )
    commentary.attach(
        version=calibrated, filename="nota.txt", data=b"Una nota.\n", title="Nota", actor=editor
    )
    publish(calibrated)
    reports.ask(version=calibrated)
    for pk in WrittenReport.objects.values_list("pk", flat=True):
        reports.execute(pk)

    for name, net in (("Cerrada", 0), ("", 100)):
        settings = draft.stated | {"migration": {"net_total": net}}
        actions.save_settings(version=draft, settings=settings, actor=editor)
        actions.keep_run(
            run=actions.start_run(version=draft, actor=editor), name=name, actor=editor
        )
        invented.work()


def fill_further():
    """For the backup: a correction beside its original, other analyses, and a password."""
    operator = support.make_editor("con-clave", password=PASSWORD)

    def publish(version):
        actions.start_run(version=version, actor=None)
        invented.work()
        actions.publish_as_operator(version=version, edition=version.edition)

    uncertain = {"horizon": 2021, "open_age": 85, "uncertainty": {"trajectories": 100}}
    first = invented.draft("incierta", **uncertain)
    invented.upload(first, "tfr", b"year,value\n2018,1.9\n2019,1.85\n")
    publish(first)
    second = actions.start_correction(version=first, note="Faltaba población.", actor=operator)
    invented.upload(second, "population", invented.population(1100), operator)
    publish(second)
    figures = invented.population(years=[2019, 2020], departments=["UY"])
    publish(actions.import_published(slug="cifras", filename="c.csv", data=figures, actor=None))


def addresses():
    """Each table of each version in a format and a language, in turn, and one in every way."""
    ways = [
        f"data.{one.extension}?lang={language}" + "".join(f"&{k}={v}" for k, v in one.query.items())
        for one in FORMATS.values()
        for language in ("es", "en")
    ]
    for release in releases.history():
        api, number = f"/api/v1/revisions/{release.slug}/", f"version={release.number}"
        yield f"{api}workbook.xlsx?{number}"
        for scenario in () if release.withdrawn_at else release.scenarios:
            for name in release.table_names(scenario):
                whole = release.slug == "simulada" and scenario == release.scenarios[0]
                ways.append(ways.pop(0))
                for way in ways if whole else ways[:1]:
                    yield f"{api}tables/{name}/{way}&{number}&scenario={scenario}"
    for extension in ("csv", "xlsx"):
        yield f"/revisions/simulada/departments.{extension}"
        yield f"/en/revisions/simulada/scenarios.{extension}"
    yield "/revisions/calibrada/attachments/nota.txt"
    for document in ("pdf", "docx"):
        yield from (f"{at}/revisions/calibrada/report.{document}" for at in ("", "/en"))
    for output in ("px", "csv", "json-stat2", "xlsx"):
        yield f"/px/v2/tables/simulada.v2.population/data?outputFormat={output}"


@override_settings(ALLOWED_HOSTS=["testserver"], COHORTE_RATE_LIMIT=0)
def downloads(recorded=None):
    """The status and the SHA-256 of what each address serves."""
    client, found = Client(), {}
    for address in addresses() if recorded is None else recorded:
        response = client.get(address)
        found[address] = f"{response.status_code} {blobs.checksum(_unzipped(response.getvalue()))}"
    return found


def _unzipped(data):
    """Another zlib may compress the same members to other bytes."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        return b"".join(name.encode() + zipped.read(name) for name in zipped.namelist())


def go_on_working():
    """What an office does after upgrading. Returns the release and settings of each older run."""
    before = {str(v): v.run for v in Version.objects.exclude(run=None)}
    assert User.objects.get(username="con-clave").check_password(PASSWORD)
    published = {release.slug for release in releases.history()}
    assert published >= {"simulada", "incierta", "cifras"}
    for slug in sorted(published):
        call_command("verify", slug, stdout=(said := io.StringIO()))
        with tempfile.TemporaryDirectory() as folder:
            call_command("export", slug, Path(folder), stdout=io.StringIO())
            results = plan.compute(exported := read_folder(folder).revision)
        release = releases.get_release(slug)
        for scenario in release.scenarios:
            for name in release.table_names(scenario):
                if f"{scenario}/{name}: corrected since" not in said.getvalue():
                    precision = precision_of(exported.settings.for_scenario(scenario), name)
                    stored = release.table(name, scenario)
                    verdict = compare(stored, results[scenario].tables[name], precision)
                    assert verdict[1], (slug, scenario, name, verdict)
    for kept in KeptRun.objects.filter(name="Cerrada"):
        actions.go_back_to(kept=kept, actor=None)
        assert contents.settings_of(kept.run.version) == read_settings(kept.stated)
        assert contents.settings_of(kept.run.version).migration.net_total == 0
    approver = User.objects.get(username="approver")
    for slug in ("en-revision", "programada"):
        version = Version.objects.get(revision__slug=slug)
        if version.state == "in_review":
            actions.approve(version=version, actor=approver)
        actions.publish(version=version, actor=approver)
    actions.withdraw(version=version, note="Retirada.", note_en="Withdrawn.", actor=approver)
    return {name: [run.release, run.settings] for name, run in before.items()}


def open_everything():
    """Load every row, file and table, and sum up what they hold."""
    for model in apps.get_models():
        list(model.objects.all())
    assert all(map(blobs.is_intact, Blob.objects.values_list("pk", flat=True)))
    found = {
        "public": [[r.slug, r.number, *r.table_names()] for r in releases.history()],
        "versions": {str(version): _summary(version) for version in Version.objects.order_by("pk")},
        "office": _rows(OfficeProfile, "name", "territory_en"),
        "pages": _rows(OfficePage, "slug", "title", "body", "is_public"),
        "announcements": _rows(Announcement, "title", "date"),
        "texts": _rows(VersionTexts, "key_messages", "key_messages_en", "sources"),
        "attachments": _rows(Attachment, "filename", "title", "blob_id"),
        "kept runs": [
            [kept.name, kept.stated.get("migration"), _tables_of(kept.run)]
            for kept in KeptRun.objects.order_by("pk")
        ],
        "reports": [
            [one.language, one.state, *(blobs.checksum(bytes(d)) for d in (one.pdf, one.docx))]
            for one in WrittenReport.objects.order_by("pk")
        ],
    }
    # An earlier release's record has no entry for what it could not store.
    return {name: rows for name, rows in found.items() if rows}


def _rows(model, *fields):
    return [list(map(str, row)) for row in model.objects.order_by("pk").values_list(*fields)]


def _tables_of(run):
    return _digest([_cells(table.blob_id) for table in (run.tables.order_by("pk") if run else ())])


def _summary(version):
    run = status.results(version)
    revision = contents.revision_of(version)
    return {
        "state": version.state,
        "title": revision.settings.title,
        "notes": version.correction_note + version.withdrawal_note,
        "release_at": str(version.release_at),
        "stale": status.is_stale(version),
        "run": status.progress(status.latest_run(version)).state,
        "events": " ".join(f"{event.action}:{event.actor_name}" for event in version.events),
        "inputs": {kind: digest_of_frame(frame) for kind, frame in revision.frames.items()},
        "checks": {name: len(r.checks) for name, r in (status.reports(run) if run else {}).items()},
        "tables": _tables_of(run),
    }


def digest_of_frame(frame):
    return _digest(sorted(sorted(row.items()) for row in frame.to_dict("records")))


def _cells(checksum):
    table = storage.decode(blobs.fetch(checksum))
    return table.name, [table[dim].values.tolist() for dim in table.dims], table.values.tolist()


def _digest(values):
    """Of the values and not of their stored form, which a later release may change."""
    return blobs.checksum(repr(values).encode())
