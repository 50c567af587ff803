import os
import signal
import socket

import pytest
import redis

from tests.paths import EXAMPLES
from tests.stack import Installation, Stack, descendants, process_table, wait_until

pytestmark = pytest.mark.processes
CHILDREN = ("broker", "worker", "sweep", "web")


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("serve")) as stack:
        yield stack


def survivors(pids):
    return process_table().keys() & pids


def test_it_is_ready_with_one_administrator(stack):
    assert stack.get("/readyz").json() == {"status": "ok", "database": "ok", "broker": "ok"}
    code = f"u = User.objects.get(); print(u.is_superuser, u.check_password({stack.password!r}))"
    assert stack.python(code) == "True True"


def test_the_broker_is_for_its_owner_alone(stack):
    path = stack.home.broker_socket
    assert path.stat().st_mode & 0o077 == path.parent.stat().st_mode & 0o077 == 0
    with redis.Redis(unix_socket_path=str(path)) as broker:
        assert broker.config_get("port") == {"port": "0"}


def test_a_second_serve_is_told_where_the_first_is(stack):
    done = stack.run("serve", "--port", "0", check=False)
    assert done.returncode == 1
    assert done.stderr.startswith(f"Cohorte is already running at {stack.url}/")
    assert stack.pid("web")


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = Installation(tmp_path).run("--port", port, check=False)
    assert done.returncode == 1
    assert done.stderr == f"Port {port} is in use. Choose another with --port.\n"


def test_what_dies_is_started_again_and_no_reader_is_refused(stack):
    for name in CHILDREN:
        pid = stack.pid(name)
        family = {pid, *descendants(pid)}
        os.kill(pid, signal.SIGKILL)
        wait_until(lambda: stack.pid(name) not in (None, pid), f"a new {name}")  # noqa: B023
        assert stack.get("/api/v1/revisions/").status == 200
        wait_until(lambda: not survivors(family), f"the old {name} to go")  # noqa: B023
    stack.run("load", EXAMPLES / "ejemplo-2011", "--slug", "after", "--publish")
    assert stack.get("/api/v1/revisions/after/tables/births/data.csv").status == 200


def end(stack, number):
    """Send a signal to `serve`, and give the processes that it had."""
    family = set(descendants(stack.process.pid))
    assert family >= {stack.pid(name) for name in CHILDREN}
    stack.process.send_signal(number)
    stack.process.wait(30)
    return family


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_it_leaves_no_process_however_it_ends(stack, number):
    if stack.process.poll() is not None:
        key = stack.home.secret_key()
        stack.start()
        assert "password" not in stack.log
        assert stack.home.secret_key() == key
    family = end(stack, number)
    if number == signal.SIGKILL:
        wait_until(lambda: not survivors(family), "the orphans to go")
    else:
        assert (stack.process.returncode, survivors(family)) == (0, set())
        assert stack.log.endswith("Cohorte has stopped.\n")
        assert "Traceback" not in stack.log
