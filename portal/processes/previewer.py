"""The process that computes previews and short runs, beside the web server's.

Being a process apart, it neither waits behind the workers' long runs nor holds up public pages,
and it caches what it has read for all of them. It needs neither Django nor the database:
it is sent each table once. It ends with the process that started it, or when long idle.
"""

import fcntl
import logging
import os
import pickle
import shutil
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from portal.intake import tidy
from portal.tables import storage
from projections import plan, preview
from projections.analyses.projection.assembly import assemble
from projections.cache import Cache, digest
from projections.observed.record import sharing
from projections.obstacles import notes_of, obstacle
from projections.report import Note
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError, Text

logger = logging.getLogger(__name__)

# Below the readers of the site, and above the workers that `serve` starts.
NICENESS = 2
IDLE_SECONDS = 3600
CACHE_BYTES = 300 * 2**20
MOST_FRAMES = 100
_IN_SCENARIO = Text("In the scenario “{name}”: {text}")


@dataclass(frozen=True)
class Request:
    task: str
    settings: Mapping[str, Any]
    checksums: Mapping[str, str]
    """Of each tidy table, by kind."""
    arguments: tuple = ()


class Previewer:
    def __init__(self) -> None:
        self.cache = Cache(CACHE_BYTES)
        self.frames: dict[str, pd.DataFrame] = {}
        self.last_asked = time.monotonic()

    def serve(self, connection: Connection) -> None:
        """One request: ask for the tables that are lacking, then answer or say why not."""
        self.last_asked = time.monotonic()
        with connection, suppress(EOFError, OSError):
            request = connection.recv()
            frames = {key: self.frames.get(key) for key in request.checksums.values()}
            connection.send([key for key, frame in frames.items() if frame is None])
            frames |= {key: tidy.unpack(data) for key, data in connection.recv().items()}
            others = [(k, frame) for k, frame in self.frames.items() if k not in frames]
            self.frames = dict(others[-MOST_FRAMES:]) | frames
            try:
                answer = self.cache.get(repr(request), partial(self._answer, request, frames))
            except Exception:
                logger.exception("The preview “%s” failed", request.task)
                return
            connection.send_bytes(answer)

    def _answer(self, request: Request, frames: Mapping[str, Any]) -> bytes:
        tables = {kind: frames[checksum] for kind, checksum in request.checksums.items()}
        tasks: dict[str, Callable[..., object]] = {
            "level": preview.level,
            "other_levels": preview.other_levels,
            "consequences": preview.consequences,
            "run": self._run,
            "rehearse": self._rehearse,
        }
        try:
            revision = Revision(read_settings(request.settings), tables)
            # What may be published is read afresh, as a worker would read it.
            record = None if request.task == "run" else self.cache
            with sharing(revision, record, repr(sorted(request.checksums.items()))):
                value = tasks[request.task](revision, *request.arguments)
        except ProjectionError as error:
            return pickle.dumps((None, notes_of(error)))
        return pickle.dumps((value, []))

    def _run(self, revision: Revision, scenario: str | None = None) -> tuple[dict, dict]:
        """Tables and reports as they are stored. Most changes leave some tables as they were."""
        results = plan.compute(revision, scenario=scenario)
        cells = {(s, name): one for s in results for name, one in results[s].tables.items()}
        with ThreadPoolExecutor(2) as pool:
            tables = dict(zip(cells, pool.map(self._encoded, cells.values()), strict=True))
        return tables, {name: one.report.model_dump(mode="json") for name, one in results.items()}

    def _encoded(self, table: xr.DataArray) -> bytes:
        return self.cache.get(digest(table), partial(storage.encode, table))

    def _rehearse(self, revision: Revision) -> tuple[list[Note], dict[str, Any]]:
        """All that would stop a run, short of drawing trajectories, and what would be proposed."""
        settings = revision.settings
        found: dict[Text, Note] = {}
        proposed: dict[str, Any] = {}
        for name in settings.scenario_names:
            main = name == settings.scenario_names[0]
            try:
                context = plan.before_projection(revision, name)
                proposed = dict(context.report.proposed) if main else proposed
                if main or settings.for_scenario(name).school_age != settings.school_age:
                    plan.rehearse(revision, name)
                elif plan.PROJECTION.wanted(settings):
                    list(assemble(context).model.outcomes())
            except ProjectionError as error:
                for note in notes_of(error):
                    text = _IN_SCENARIO.format(name=settings.scenario_label(name), text=note.text)
                    about = (f"scenario.{name}.{one}" for one in note.about)
                    found.setdefault(note.text, note if main else obstacle(text, *about))
        return list(found.values()), proposed


def main(folder: Path) -> None:
    """`folder` is ours alone. The key that clients must know comes on standard input."""
    key = bytes.fromhex(sys.stdin.readline())
    os.nice(NICENESS)
    previewer, socket = Previewer(), folder / "socket"

    def end_when(wait: Callable[[], object]) -> None:
        wait()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)

    def idleness() -> None:
        while (left := previewer.last_asked + IDLE_SECONDS - time.monotonic()) > 0:
            time.sleep(left)

    with (folder / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:  # Another web process was quicker to start one.
            return
        socket.unlink(missing_ok=True)
        listener = Listener(str(socket), backlog=64, authkey=key)
        for wait in (sys.stdin.read, idleness):
            threading.Thread(target=end_when, args=(wait,), daemon=True).start()
        while True:
            with suppress(AuthenticationError, EOFError, ConnectionError):
                threading.Thread(
                    target=previewer.serve, args=(listener.accept(),), daemon=True
                ).start()
