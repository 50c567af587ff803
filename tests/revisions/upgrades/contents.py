"""What goes into an upgrade fixture's database, and how all of it is read back."""

import io
import tempfile
import zipfile
from datetime import datetime
from pathlib import Path

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client, override_settings

from portal.intake.folder import read_folder
from portal.revisions import actions, blobs, contents, releases, status
from portal.revisions.models import Blob, Version
from portal.revisions.verification import compare
from portal.tables import storage
from portal.tables.formats import FORMATS
from projections import plan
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
    actions.start_run(version=copy("en-cola"), actor=editor)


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
    for output in ("px", "csv", "json-stat2", "xlsx"):
        yield f"/px/v2/tables/simulada.v2.population/data?outputFormat={output}"


@override_settings(ALLOWED_HOSTS=["testserver"], COHORTE_RATE_LIMIT=0)
def downloads(recorded=None):
    """The status and the SHA-256 of what each address serves."""
    client, found = Client(), {}
    for address in recorded or addresses():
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
    for slug in ("simulada", "incierta", "cifras"):
        call_command("verify", slug, stdout=(said := io.StringIO()))
        with tempfile.TemporaryDirectory() as folder:
            call_command("export", slug, Path(folder), stdout=io.StringIO())
            results = plan.compute(read_folder(folder).revision)
        release = releases.get_release(slug)
        for scenario in release.scenarios:
            for name in release.table_names(scenario):
                if f"{scenario}/{name}: corrected since" not in said.getvalue():
                    verdict = compare(release.table(name, scenario), results[scenario].tables[name])
                    assert verdict[1], (slug, scenario, name, verdict)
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
    return {
        "public": [[r.slug, r.number, *r.table_names()] for r in releases.history()],
        "versions": {str(version): _summary(version) for version in Version.objects.order_by("pk")},
    }


def _summary(version):
    run = status.results(version)
    tables = run.tables.order_by("pk") if run else ()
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
        "tables": _digest([_cells(table.blob_id) for table in tables]),
    }


def digest_of_frame(frame):
    return _digest(sorted(sorted(row.items()) for row in frame.to_dict("records")))


def _cells(checksum):
    table = storage.decode(blobs.fetch(checksum))
    return table.name, [table[dim].values.tolist() for dim in table.dims], table.values.tolist()


def _digest(values):
    """Of the values and not of their stored form, which a later release may change."""
    return blobs.checksum(repr(values).encode())
