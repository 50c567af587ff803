"""How soon a run is taken up again after a fault, with the default timeout and sweep."""

import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from tests.paths import EXAMPLES
from tests.stack import Services, wait_until

_QUEUE = f"""
from portal.intake.folder import read_folder
from portal.revisions import actions
folder = read_folder({str(EXAMPLES / "ejemplo-2023")!r})
actions.load_folder(slug="run", settings=folder.revision.settings, files=folder.files, actor=None)
"""


def main() -> None:
    print("| fault | target | until a worker has the job again |\n|---|---|---|")
    print(f"| The worker is killed in mid-run | 60 s | {killed_worker():.0f} s |")
    print(f"| Redis comes back empty with a run queued | 60 s | {emptied_broker():.0f} s |")


def killed_worker() -> float:
    with _services() as services:
        services.start("broker", "sweep", "worker")
        services.python(_QUEUE)
        _seconds_until(services, "state = 'running'")
        services.kill("worker")
        services.start("worker")
        return _seconds_until(services, "attempts = 2")


def emptied_broker() -> float:
    with _services() as services:
        services.start("broker", "sweep")
        services.python(_QUEUE)
        services.kill("broker")
        services.start("broker", "worker")
        return _seconds_until(services, "attempts = 1")


@contextmanager
def _services() -> Iterator[Services]:
    with tempfile.TemporaryDirectory() as folder, Services(folder, DATABASE_URL="") as services:
        yield services


def _seconds_until(services: Services, condition: str) -> float:
    start, query = time.monotonic(), f"SELECT 1 FROM revisions_job WHERE {condition}"
    with closing(sqlite3.connect(services.home.database)) as database:
        wait_until(lambda: database.execute(query).fetchall(), condition)
    return time.monotonic() - start
