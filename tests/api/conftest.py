import pytest

from tests.api.site import publish


@pytest.fixture
def release(db):
    return publish()


@pytest.fixture
def site(live_server, monkeypatch):
    """The address of a real server that publishes the simulated revision."""
    monkeypatch.setenv("NO_PROXY", "*")
    monkeypatch.setenv("no_proxy", "*")
    publish()
    return live_server.url
