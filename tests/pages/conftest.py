import pytest

from portal.revisions import actions
from portal.revisions.running.outputs import Outputs
from tests.pages.reading import Page
from tests.pages.simulated import HIGH, simulated
from tests.support import publish_revision, version_of


@pytest.fixture(scope="session")
def everything():
    return simulated(scenario={"high": HIGH})


@pytest.fixture(scope="session")
def encoded(everything):
    return Outputs.of(everything["results"])


@pytest.fixture
def publish(db):
    def publish(slug, names=("population", "indicators"), note="A correction.", **options):
        return publish_revision(slug=slug, note=note, **simulated(names, **options))

    return publish


@pytest.fixture
def site(db, everything, encoded, publish):
    """`sim` has every table and two scenarios; `gone` was withdrawn."""
    gone = publish("gone", ["births"])
    actions.withdraw(version=version_of(gone), note="1 + 1 ≠ 3", actor=None)
    return publish_revision(everything["revision"], "sim", results=encoded)


@pytest.fixture
def read(client):
    def read(address, status=200):
        page = Page(client.get(address, follow=True))
        assert status in (None, page.status), (address, page.status, page.text[-900:])
        return page

    return read
