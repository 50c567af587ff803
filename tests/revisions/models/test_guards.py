import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.utils import timezone

from portal.revisions import actions
from portal.revisions.models import AuditEvent, Blob, OutputTable, Revision, Version, guards

TAMPERING = [
    "UPDATE revisions_version SET settings = '{}'",
    "UPDATE revisions_version SET state = 'approved', published_at = NULL",
    "UPDATE revisions_version SET state = 'withdrawn', withdrawn_at = published_at,"
    " withdrawal_note = 'x', settings = '{}'",
    "DELETE FROM revisions_version",
    "UPDATE revisions_revision SET slug = 'other'",
    "UPDATE revisions_input SET tidy_id = original_id",
    "DELETE FROM revisions_input",
    "UPDATE revisions_run SET reports = '{}'",
    "DELETE FROM revisions_run",
    "UPDATE revisions_outputtable SET blob_id = (SELECT MIN(sha256) FROM revisions_blob)",
    "DELETE FROM revisions_outputtable",
]


def assert_refused(statement, message):
    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        connection.cursor().execute(statement)


def test_the_database_freezes_what_is_published(published, approver):
    for statement in TAMPERING:
        assert_refused(statement, "frozen")
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        OutputTable.objects.create(run=published.run, name="x", blob=Blob.objects.first())

    actions.withdraw(version=published, note="Un error.", actor=approver)
    for statement in [*TAMPERING, "UPDATE revisions_version SET withdrawal_note = 'other'"]:
        assert_refused(statement, "frozen")


def test_the_audit_log_is_append_only(draft):
    assert_refused("UPDATE revisions_auditevent SET actor_name = 'other'", "append-only")
    assert_refused("DELETE FROM revisions_auditevent", "append-only")
    with pytest.raises(DatabaseError), transaction.atomic():
        connection.check_constraints()
        connection.cursor().execute("TRUNCATE revisions_auditevent")
    assert AuditEvent.objects.count() == 4


def test_the_guards_are_back_after_being_lifted(published):
    with guards.lifted():
        Revision.objects.update(slug="restored")
    with pytest.raises(ZeroDivisionError), guards.lifted():
        Revision.objects.update(slug=str(1 / 0))
    assert_refused("UPDATE revisions_revision SET slug = 'other'", "frozen")


@pytest.mark.parametrize(
    "impossible",
    [
        {"state": "in_review"},
        {"state": "published", "published_at": timezone.now()},
        {"state": "unknown"},
        {"release_at": timezone.now()},
        {"withdrawal_note": "x"},
        {"number": 2},
    ],
)
def test_impossible_states_are_kept_out(db, impossible):
    actions.create_revision(slug="x", settings={}, actor=None)
    with pytest.raises(IntegrityError), transaction.atomic():
        Version.objects.update(**impossible)
