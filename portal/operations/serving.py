"""The whole portal on one machine."""

import errno
import json
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from portal.operations import installation
from portal.processes import children, local
from portal.processes.signals import Stop
from portal.processes.supervisor import Supervisor
from portal.revisions.models import Run

HOST = "127.0.0.1"
FAILED_STARTS = 2
EXAMPLES_SECONDS = 180
# They share the cores, and a reader is less patient than a run.
WORKER_NICENESS = 10
Say = Callable[[str], None]


def serve(port: int, *, examples: bool, say: Say) -> None:
    stop = Stop()
    with only_server(), listen(port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{HOST}:{port}/"
        note_processes(address, {})
        installation.bring_up_to_date()
        with Supervisor(lambda pids: note_processes(address, pids)) as supervisor:
            supervisor.start(children.web(listener.fileno(), local.child_environment()))
            local.start_workers(
                supervisor, settings.COHORTE_HOME.broker_socket, nice=WORKER_NICENESS
            )
            if not settings.COHORTE_PRODUCTION:
                tell_of_administrator(say)
                if examples:
                    publish_examples(supervisor, stop, say)
            connection.close()
            if wait_for_web(supervisor, port, stop):
                say(f"Cohorte is running at {address}")
                say(f"Staff sign in at {address}admin/ and Ctrl-C stops it.")
            while not stop.wait(local.TICK_SECONDS):
                supervisor.revive()
    say("Cohorte has stopped.")


@contextmanager
def only_server() -> Iterator[None]:
    home = settings.COHORTE_HOME
    home.path.mkdir(mode=0o700, parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(home.lock("serve", patience=0.5))
        except BlockingIOError:
            where = ""
            with suppress(OSError):
                where = " at " + json.loads(home.serving.read_text())["address"]
            raise CommandError(f"Cohorte is already running{where} from {home.path}.") from None
        stack.callback(home.serving.unlink, missing_ok=True)
        yield


def listen(port: int) -> socket.socket:
    """We hold the port, so that while the web server restarts requests wait and are not refused."""
    try:
        return socket.create_server((HOST, port), backlog=2048)
    except OSError as error:
        reason = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise CommandError(f"Port {port} {reason}. Choose another with --port.") from None


def note_processes(address: str, pids: dict[str, int]) -> None:
    path = settings.COHORTE_HOME.serving
    with suppress(OSError):  # A full disk is no reason to stop serving.
        draft = path.with_suffix(".new")
        draft.write_text(json.dumps({"address": address, "pids": pids}))
        draft.replace(path)


def tell_of_administrator(say: Say) -> None:
    if password := installation.make_first_administrator():
        say("The first administrator was made. Keep the password: it is shown only this once.")
        say(f"  user: {installation.ADMINISTRATOR}\n  password: {password}")


def publish_examples(supervisor: Supervisor, stop: Stop, say: Say) -> None:
    """Waits for them, so that the address leads to figures. If they are slow, they come later."""
    # Slow, so after the children start.
    from portal.revisions.storing.examples import load_examples

    if runs := load_examples():
        say("The worker is computing the examples that are new to this installation ...")
    pending = Run.objects.filter(pk__in=[run.pk for run in runs], publish_when_done=True).exclude(
        state__in=[Run.State.FAILED, Run.State.CANCELLED]
    )
    deadline = time.monotonic() + EXAMPLES_SECONDS
    while pending.exists() and time.monotonic() < deadline and not stop.wait(local.TICK_SECONDS):
        supervisor.revive()


def wait_for_web(supervisor: Supervisor, port: int, stop: Stop) -> bool:
    while not stop.wait(local.TICK_SECONDS):
        supervisor.revive()
        if supervisor.early_deaths["web"] >= FAILED_STARTS:
            raise CommandError("The web server does not start, for the reason above.")
        client = HTTPConnection(HOST, port, timeout=1)
        with closing(client), suppress(OSError, HTTPException):
            client.request("GET", "/healthz")
            client.getresponse().read()
            return True
    return False
