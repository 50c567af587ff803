"""What goes into an upgrade fixture's database, and how all of it is read back."""

from datetime import datetime

from django.apps import apps

from portal.revisions import actions, blobs, contents, releases, status
from portal.revisions.models import Blob, Version
from portal.tables import storage
from tests import support
from tests.revisions import invented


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
