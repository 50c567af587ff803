"""The folder that holds a local installation's state."""

import fcntl
import hashlib
import math
import os
import secrets
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO
from urllib.parse import quote

LONGEST_SOCKET_PATH = 100


@dataclass(frozen=True)
class Home:
    path: Path

    @property
    def database(self) -> Path:
        return self.path / "cohorte.sqlite3"

    @property
    def serving(self) -> Path:
        """Where `serve` notes its address and its processes."""
        return self.path / "serve.json"

    @property
    def broker_socket(self) -> Path:
        inside = self.path / "broker" / "socket"
        if len(bytes(inside)) <= LONGEST_SOCKET_PATH and quote(bytes(inside)) == str(inside):
            return inside
        # The system limits the length of a socket's path, and it must also fit in a URL.
        digest = hashlib.sha256(bytes(self.path)).hexdigest()[:16]
        return Path(tempfile.gettempdir()) / f"cohorte-{os.getuid()}-{digest}" / "socket"

    def secret_key(self) -> str:
        """The stored key. Until there is one nothing is signed, and a passing key will do."""
        try:
            return (self.path / "secret-key").read_text() or secrets.token_urlsafe(50)
        except (FileNotFoundError, NotADirectoryError):
            return secrets.token_urlsafe(50)

    def create(self, *, with_database: bool) -> None:
        """Make the folder, the key and SQLite's file, for their owner's eyes only."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self.lock("setup"):
            key = self.path / "secret-key"
            if not key.exists() or not key.stat().st_size:
                key.touch(mode=0o600)
                key.write_text(secrets.token_urlsafe(50))
            if with_database and not self.database.exists():
                self.database.touch(mode=0o600)

    @contextmanager
    def lock(self, name: str, *, patience: float = math.inf) -> Iterator[None]:
        """Hold a lock that ends with the process. Raises BlockingIOError when patience runs out."""
        deadline = time.monotonic() + patience
        with (self.path / f"{name}.lock").open("a") as file:
            while not _take(file, fcntl.LOCK_EX):
                if time.monotonic() > deadline:
                    raise BlockingIOError(name)
                time.sleep(0.05)
            yield

    def is_locked(self, name: str) -> bool:
        try:
            with (self.path / f"{name}.lock").open() as file:
                return not _take(file, fcntl.LOCK_SH)
        except FileNotFoundError:
            return False


def _take(file: TextIO, kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
