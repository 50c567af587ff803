"""Workers for a command that needs them, whether or not `serve` is running."""

import os
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError

from portal.broker import broker_url
from portal.celery import app
from portal.processes import children
from portal.processes.supervisor import Supervisor

TICK_SECONDS = 0.1


def child_environment() -> dict[str, str]:
    return {
        **os.environ,
        "COHORTE_HOME": str(settings.COHORTE_HOME.path),
        "COHORTE_PRODUCTION": str(settings.COHORTE_PRODUCTION),
    }


def start_workers(supervisor: Supervisor, socket: Path, *, nice: int = 0) -> str:
    """Start the worker and the sweep, and a broker unless REDIS_URL names one. Gives its URL."""
    environ, url = child_environment(), settings.REDIS_URL
    if settings.COHORTE_OWN_BROKER:
        socket.unlink(missing_ok=True)
        supervisor.start(children.broker(socket, environ))
        wait_for(socket)
        url = f"unix://{socket}"
    environ["REDIS_URL"] = url
    supervisor.start(children.worker(environ, nice=nice), children.sweep(environ))
    return url


def wait_for(socket: Path, seconds: float = 20) -> None:
    deadline = time.monotonic() + seconds
    while not socket.exists():
        if time.monotonic() > deadline:
            raise CommandError("The local broker does not start here. Set REDIS_URL to a Redis.")
        time.sleep(0.01)


@contextmanager
def workers() -> Iterator[None]:
    """Have a worker at hand: the deployment's, `serve`'s, or else one for the time being."""
    if settings.COHORTE_PRODUCTION:
        yield
        return
    with tempfile.TemporaryDirectory(prefix="cohorte-") as folder, Supervisor() as supervisor:
        socket, done = Path(folder) / "socket", threading.Event()

        def stand_in() -> None:
            if not supervisor.children and not settings.COHORTE_HOME.is_locked("serve"):
                app.conf.broker_url = broker_url(start_workers(supervisor, socket))

        def watch() -> None:
            while not done.wait(TICK_SECONDS):
                stand_in()  # `serve` may stop while we wait for its worker.
                supervisor.revive()

        stand_in()
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()
