"""Ask the previewer to compute a version, or what it would be with other settings."""

import atexit
import os
import pickle
import secrets
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection
from pathlib import Path
from typing import Any

from portal.processes.children import ROOT
from portal.processes.previewer import Request
from portal.revisions.models import Version
from portal.revisions.storing import blobs, contents
from projections.defaults import WORDING
from projections.obstacles import Obstacles

PATIENCE_SECONDS = 100
MOST_REHEARSED, MOST_RUN = 200, 80
"""Territories times scenarios, up to which a rehearsal, or a whole run, is worth waiting for."""

# Made before the web server forks, so that all its processes share one previewer.
_KEY = secrets.token_bytes(32)
_FOLDER = Path(tempfile.gettempdir(), f"cohorte-previews-{secrets.token_hex(6)}")
_START = (
    "import gc, pathlib, sys; gc.disable(); import portal.processes.previewer as p;"
    "gc.freeze(); gc.enable(); p.main(pathlib.Path(sys.argv[1]))"
)
_starting = threading.Lock()
_started: list[subprocess.Popen[bytes]] = []


class Unavailable(Exception):
    """The previewer did not answer. The log has the reason."""


def ask(
    task: str, version: Version, *arguments: object, settings: Mapping[str, Any] | None = None
) -> Any:
    """Raises `Obstacles` if the revision cannot be computed."""
    data = version.stated if settings is None else settings
    request = Request(
        task,
        {key: value for key, value in data.items() if key not in WORDING},
        dict(version.inputs.values_list("kind", "tidy_id")),
        arguments,
    )
    try:
        with _connect() as connection:
            connection.send(request)
            connection.send({checksum: blobs.fetch(checksum) for checksum in connection.recv()})
            if not connection.poll(PATIENCE_SECONDS):
                raise Unavailable
            value, obstacles = pickle.loads(connection.recv_bytes())
    except (EOFError, OSError, AuthenticationError, blobs.CorruptTable) as error:
        raise Unavailable from error
    if obstacles:
        raise Obstacles(obstacles)
    return value


def is_small(version: Version, most: int = MOST_REHEARSED) -> bool:
    places = 1 + len(contents.territory(version).departments)
    people = version.inputs.filter(kind__in=("population", "censuses"))
    with suppress(blobs.CorruptTable):
        if not any("department" in contents.frame_of(stored) for stored in people):
            places = 1
    return places * len(contents.settings_of(version).scenario_names) <= most


def _connect() -> Connection:
    deadline, child = time.monotonic() + PATIENCE_SECONDS, None
    while time.monotonic() < deadline:
        with suppress(FileNotFoundError, ConnectionRefusedError):
            return Client(str(_FOLDER / "socket"), authkey=_KEY)
        if child is None:
            child = _start()
        elif child.poll():
            break
        time.sleep(0.02)
    raise Unavailable


def _start() -> subprocess.Popen[bytes]:
    with _starting:
        if _started and _started[0].poll() is None:
            return _started[0]
        _stop()
        _FOLDER.mkdir(mode=0o700, exist_ok=True)
        if _FOLDER.lstat().st_uid != os.getuid():
            raise Unavailable
        path = os.pathsep.join(filter(None, (str(ROOT), os.environ.get("PYTHONPATH"))))
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(_FOLDER)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": path},
            bufsize=0,
        )
        assert child.stdin is not None
        child.stdin.write(f"{_KEY.hex()}\n".encode())
        _started.append(child)
        return child


@atexit.register
def _stop() -> None:
    """Closing its input ends it, as it does if this process is killed."""
    while _started:
        _started.pop().communicate()
