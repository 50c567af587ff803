import json
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection
from django.utils import timezone

from portal.charts import geojson
from portal.operations.backups import archive, backup, rows
from portal.revisions import actions
from portal.revisions.actions import commentary, office
from portal.revisions.caching.cache import cache
from portal.revisions.models import AuditEvent, Blob, Version
from portal.revisions.office import identity
from portal.revisions.published import releases
from tests import support
from tests.charts.maps import SIMULANDIA
from tests.paths import EXAMPLES
from tests.postgres import Postgres
from tests.stack import Installation

CHECKSUMS = """
from portal.revisions.published.releases import get_release
release = get_release("example")
for name in release.table_names():
    print(name, release.checksum(name), float(release.table(name).sum()), release.published_at)
"""


@pytest.fixture
def release(transactional_db):
    support.make_editor("María “la editora”", password="a long password")
    return support.publish_folder(EXAMPLES / "ejemplo-2011", "example")


@pytest.fixture
def saved(release, tmp_path):
    call_command("backup", tmp_path)
    return next(tmp_path.glob("cohorte-*.zip"))


def rewrite(path, member, change):
    changed = path.with_name("changed.zip")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(changed, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(source.read(name)) if name == member else source.read(name))
    return changed


@pytest.mark.processes
def test_from_sqlite_into_postgresql_and_back_with_equal_checksums(tmp_path):
    with Postgres() as server:
        first = Installation(tmp_path / "first").migrated()
        first.run("load", EXAMPLES / "ejemplo-2011", "--slug", "example", "--publish")
        first.run("report", "example", "--out", tmp_path / "before.docx")
        second = Installation(tmp_path / "second", DATABASE_URL=server.new_database("cohorte"))
        third = Installation(tmp_path / "third")
        reports = [
            first.run("backup", tmp_path / "sqlite.zip"),
            second.run("restore", tmp_path / "sqlite.zip"),
            second.run("backup", tmp_path / "postgres.zip"),
            third.run("restore", tmp_path / "postgres.zip"),
        ]
        assert len({report.stdout.partition(".zip: ")[2] for report in reports}) == 1
        # A new row shows that the sequences go on from where the restored rows end.
        restored = second.python(CHECKSUMS + "Revision.objects.create(slug='next')")
        assert restored == first.python(CHECKSUMS)
        assert "population" in restored
        third.environ["COHORTE_OFFICE_NAME"] = "Would show in a report that was written again"
        third.run("report", "example", "--out", tmp_path / "after.docx")
        assert (tmp_path / "after.docx").read_bytes() == (tmp_path / "before.docx").read_bytes()


def test_a_backup_is_private_and_never_overwritten(saved):
    before = saved.read_bytes()
    assert saved.stat().st_mode & 0o077 == 0
    with pytest.raises(CommandError, match="exists already"):
        call_command("backup", saved)
    with pytest.raises(CommandError, match="There is no folder"):
        call_command("backup", f"{saved.parent}/unmounted/")
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_backup_is_of_one_instant_and_keeps_no_writer_waiting(release, tmp_path, monkeypatch):
    def write_elsewhere():
        support.make_approver()
        connection.close()

    def read_late(table, read=rows.read):
        if table._meta.db_table == "auth_user":
            with ThreadPoolExecutor() as pool:
                pool.submit(write_elsewhere).result(timeout=20)
        return read(table)

    monkeypatch.setattr(rows, "read", read_late)
    tables = backup.back_up(tmp_path / "backup.zip").tables
    assert User.objects.count() == 2
    assert tables["auth_user"]["rows"] == tables["auth_user_groups"]["rows"] == 1


def test_a_backup_tells_of_corrupt_data(release, tmp_path):
    support.corrupt(release, "births")
    with pytest.raises(CommandError, match=release.checksum("births")):
        call_command("backup", tmp_path / "backup.zip")
    assert archive.read_whole(tmp_path / "backup.zip").tables["revisions_blob"]["rows"]


def test_restore_replaces_only_when_told_and_keeps_what_it_replaced(release, saved):
    support.make_approver()
    with pytest.raises(CommandError, match="holds users or revisions"):
        call_command("restore", saved)
    assert User.objects.count() == 2

    call_command("restore", saved, replace=True)
    assert User.objects.get().check_password("a long password")
    assert releases.get_release("example").published_at == release.published_at
    kept = archive.read_whole(next(saved.parent.glob("before-restore-*.zip")))
    assert kept.tables["auth_user"]["rows"] == 2
    with pytest.raises(IntegrityError, match="frozen"):
        Version.objects.update(published_at=timezone.now())


def test_what_the_office_says_comes_back(release, tmp_path, client):
    by = {"actor": None}
    version = actions.start_correction(version=support.version_of(release), note="Textos.", **by)
    commentary.save_texts(version=version, key_messages="Somos más.", **by)
    commentary.attach(version=version, filename="a.pdf", data=b"\x00\xff", title="Nota", **by)
    support.add_results(version)
    actions.publish_as_operator(version=version, edition=version.edition)
    office.save_profile(name="Instituto", logo=b"\x89PNG", outlines=geojson.read(SIMULANDIA), **by)
    call_command("backup", tmp_path / "backup.zip")
    office.save_profile(name="Otro", logo=b"", outlines={}, **by)

    call_command("restore", tmp_path / "backup.zip", replace=True)
    cache.clear()
    assert "Somos más." in client.get("/").text and "Instituto" in client.get("/").text
    assert client.get("/revisions/example/attachments/a.pdf").content == b"\x00\xff"
    assert client.get("/logo").content == b"\x89PNG"
    assert identity.current().profile.outlines == geojson.read(SIMULANDIA)


def test_a_bad_backup_is_refused_and_changes_nothing(saved, settings):
    def from_the_future(text):
        manifest = json.loads(text)
        manifest["migrations"].append(["revisions", "9999_later"])
        return json.dumps(manifest)

    def refused(path, reason):
        with pytest.raises(CommandError, match=reason):
            call_command("restore", path, replace=True)

    before = [model.objects.count() for model in (Blob, User, AuditEvent)]
    cut = shutil.copy(saved, saved.with_name("cut.zip"))
    cut.write_bytes(saved.read_bytes()[:-100])
    refused(cut, "damaged, or is not a backup")
    refused(rewrite(saved, "auth_user.jsonl", lambda _: b""), "auth_user does not match")
    refused(rewrite(saved, archive.MANIFEST, lambda _: b"{}"), "is not a backup")
    refused(rewrite(saved, archive.MANIFEST, from_the_future), "later release")
    with settings.COHORTE_HOME.lock("serve"):
        refused(saved, "Stop it before restoring")
    assert [model.objects.count() for model in (Blob, User, AuditEvent)] == before


def test_a_restore_that_fails_midway_changes_nothing(saved, monkeypatch):
    def lose_the_blobs(table, lines, write=rows.write):
        write(table, [] if table._meta.db_table == "revisions_blob" else lines)

    support.make_approver()
    monkeypatch.setattr(rows, "write", lose_the_blobs)
    with pytest.raises(CommandError, match="revisions_blob reads back differently"):
        call_command("restore", saved, replace=True)
    assert User.objects.count() == 2
    assert releases.get_release("example").table("births").size


@pytest.mark.processes
def test_a_backup_of_an_earlier_schema_is_brought_up_to_date(tmp_path):
    old, new = Installation(tmp_path / "old"), Installation(tmp_path / "new")
    old.run("migrate", "auth", "--skip-checks")
    old.run("backup", tmp_path / "old.zip")
    new.run("restore", tmp_path / "old.zip")
    new.run("migrate", "--check", "--skip-checks")
