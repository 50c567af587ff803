import os
import signal
import subprocess
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.needs import program
from tests.stack import Services, descendants, wait_until

pytestmark = pytest.mark.processes


@contextmanager
def stalled(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        state = [program("ps"), "-o", "stat=", "-p", str(pid)]
        wait_until(lambda: b"T" in subprocess.check_output(state), "it to stop")
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def is_answered(reader, seconds):
    reader.request("GET", "/healthz")
    reader.sock.settimeout(seconds)
    try:
        return bool(reader.getresponse().read())
    except (TimeoutError, ConnectionError):
        return False


def test_new_readers_go_to_the_process_with_fewer_and_never_wait_for_a_stalled_one(tmp_path):
    with Services(tmp_path) as site, ExitStack() as held:
        site.start("web", COHORTE_WEB_PROCESSES="2")
        wait_until(lambda: len(descendants(site.pid("web"))) == 2, "both processes")
        first, second = descendants(site.pid("web"))

        def arrive(count):
            host = urlsplit(site.url).netloc
            readers = [held.enter_context(closing(HTTPConnection(host))) for _ in range(count)]
            assert all(is_answered(reader, 20) for reader in readers)
            return readers

        with stalled(first):
            arrive(1)
        with stalled(second):
            arrive(40)
        with stalled(first):
            arrive(1)
        later = arrive(30)
        with stalled(first):
            assert sum(is_answered(reader, 0.5) for reader in later) >= 27
