import pytest

from portal.revisions import actions
from tests.pages.reading import Page
from tests.pages.simulated import HIGH, simulated
from tests.support import publish_revision, version_of


@pytest.fixture(scope="session")
def everything():
    return simulated(scenario={"high": HIGH})


@pytest.fixture
def publish(db):
    def publish(slug, names=("population", "indicators"), note="A correction.", **options):
        return publish_revision(slug=slug, note=note, **simulated(names, **options))

    return publish


@pytest.fixture
def site(db, everything, publish):
    """`sim` has every table and two scenarios; `gone` was withdrawn."""
    gone = publish("gone", ["births"])
    actions.withdraw(version=version_of(gone), note="1 + 1 ≠ 3", actor=None)
    return publish_revision(slug="sim", **everything)


@pytest.fixture
def read(client):
    def read(address, status=200):
        page = Page(client.get(address, follow=True))
        assert status in (None, page.status), (address, page.status, page.text[-900:])
        return page

    return read
