import pytest
from django.utils import translation

from portal.revisions import actions
from tests import support
from tests.revisions import invented


@pytest.fixture(autouse=True)
def in_english(settings):
    # A heartbeat from another thread would wait for the test's own transaction.
    settings.COHORTE_JOB_TIMEOUT = 3600
    with translation.override("en"):
        yield


@pytest.fixture
def editor(db):
    return support.make_editor()


@pytest.fixture
def approver(db):
    return support.make_approver()


@pytest.fixture
def draft(editor):
    return invented.draft(actor=editor)


@pytest.fixture
def in_review(draft, editor):
    support.add_results(draft)
    actions.submit(version=draft, actor=editor)
    return draft


@pytest.fixture
def approved(in_review, approver):
    actions.approve(version=in_review, actor=approver)
    return in_review


@pytest.fixture
def published(approved, approver):
    actions.publish(version=approved, actor=approver)
    return approved
