"""Keeps children running, and leaves none behind."""

import logging
import time
from collections import Counter
from collections.abc import Callable
from typing import Self

from portal.processes.children import Child
from portal.processes.reaper import Reaper

logger = logging.getLogger(__name__)
GRACE_SECONDS = 4
STEADY_SECONDS = 30
LONGEST_PAUSE_SECONDS = 30


class Supervisor:
    def __init__(self, on_change: Callable[[dict[str, int]], object] = lambda pids: None) -> None:
        self.children: list[Child] = []
        self.early_deaths: Counter[str] = Counter()
        self._due: dict[str, float] = {}
        self._on_change = on_change

    def __enter__(self) -> Self:
        self._reaper = Reaper()
        return self

    def __exit__(self, *error: object) -> None:
        # The broker goes last, or the others would complain of its loss.
        self._stop([child for child in self.children if child.name != "broker"])
        self._stop(self.children)
        self._changed()
        self._reaper.close()

    def start(self, *children: Child) -> None:
        for child in children:
            self.children.append(child)
            child.start()
            self._changed()

    def revive(self) -> None:
        """Start again those that died: at once, and then more slowly if they keep dying."""
        for child in self.children:
            if child.process and child.process.poll() is not None:
                self._bury(child, child.process.returncode)
            if child.process is None and time.monotonic() >= self._due[child.name]:
                child.start()
                self._changed()

    def _bury(self, child: Child, status: int) -> None:
        child.end()
        early = time.monotonic() - child.started_at < STEADY_SECONDS
        deaths = self.early_deaths[child.name] = self.early_deaths[child.name] + 1 if early else 0
        pause = min(2 ** max(deaths - 1, 0) - 1, LONGEST_PAUSE_SECONDS)
        self._due[child.name] = time.monotonic() + pause
        logger.warning("The %s stopped (status %s) and will start again.", child.name, status)
        self._changed()

    def _stop(self, children: list[Child]) -> None:
        deadline = time.monotonic() + GRACE_SECONDS
        for child in children:
            child.ask_to_stop()
        for child in children:
            child.end(patience=deadline - time.monotonic())

    def _changed(self) -> None:
        pids = {child.name: child.process.pid for child in self.children if child.process}
        self._reaper.watch(pids.values())
        self._on_change(pids)
