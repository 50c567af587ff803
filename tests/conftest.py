"""What holds for every test: no outside network, and no state left over from the last one."""

import gc
import ipaddress
import socket
from pathlib import Path

import pytest
from django.utils import translation

from portal.commands import importing
from portal.operations.cores import cores
from tests.browser import chromium
from tests.needs import needs_data

DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "django_db_setup"}
LONG = {"processes", "browser", "test_unused.py"}


def is_loopback(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "", "localhost")


def refuse_outside(host):
    if not is_loopback(host):
        raise RuntimeError(f"A test tried to reach {host}, which is outside this machine.")


@pytest.fixture(scope="session", autouse=True)
def no_outside_sockets():
    def guarded(connect):
        def guard(self, address):
            if self.family != socket.AF_UNIX:
                refuse_outside(address[0])
            return connect(self, address)

        return guard

    def getaddrinfo(host, *args, resolve=socket.getaddrinfo, **kwargs):
        refuse_outside(host)
        return resolve(host, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket.socket, "connect", guarded(socket.socket.connect))
        patch.setattr(socket.socket, "connect_ex", guarded(socket.socket.connect_ex))
        patch.setattr(socket, "getaddrinfo", getaddrinfo)
        yield


@pytest.fixture(autouse=True)
def default_language():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    context = browser.new_context(locale="es-UY")
    yield context.new_page()
    context.close()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """One more than the cores, since tests of real processes wait. A file is never split."""
    paths = {Path(argument.partition("::")[0]) for argument in config.args}
    return 0 if len(paths) == 1 and paths.pop().is_file() else cores() + 1


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with importing():
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Mark tests by what they use, so that `-m` can choose among them."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if item.get_closest_marker("django_db") or DATABASE_FIXTURES & set(item.fixturenames):
            item.add_marker("database")
    yield
    # After pytest-django's own sorting: long files go first, so that no core idles at the end.
    long = {item.path for item in items if LONG & set(item.keywords)}
    items.sort(key=lambda item: item.path not in long)


def pytest_collection_finish():
    """Tests make many short-lived objects beside a large heap, so collect cycles less often."""
    gc.set_threshold(20_000, 20, 50)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


def refuse_skip(report, config):
    """The reference data is not in the repository, so only its absence is an excuse."""
    if config.getoption("--no-skips") and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if needs_data.kwargs["reason"] not in reason:
            report.outcome, report.longrepr = "failed", f"--no-skips: {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return refuse_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return refuse_skip((yield), collector.config)
