"""Places in a real worker at which a test can hold it, crash it or take its database away.

There is one in the middle of each scenario, named after it, and one named `write` after each
table of a run is written. Files in a folder arm them and record who passed.
"""

import os
import resource
import signal
import time
from pathlib import Path

from celery import signals
from django.apps import AppConfig


class Trap:
    def __init__(self, folder, name):
        self._path = Path(folder) / name

    def arm(self, effect):
        self._path.with_suffix(f".{effect}").touch()

    def disarm(self, effect):
        self._path.with_suffix(f".{effect}").unlink()

    def is_armed(self, effect):
        return self._path.with_suffix(f".{effect}").exists()

    def visitors(self):
        """The id of the process that came, each time that one did."""
        return [int(pid) for pid in self._path.read_text().split()] if self._path.exists() else []

    def spring(self):
        with self._path.open("a") as log:
            log.write(f"{os.getpid()}\n")
        if self.is_armed("crash"):
            os.kill(os.getpid(), signal.SIGKILL)
        while self.is_armed("hold"):
            time.sleep(0.02)
        if self.is_armed("fail-disk"):
            self.disarm("fail-disk")
            fail_writes_until_the_task_ends()


def fail_writes_until_the_task_ends():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    signals.task_postrun.connect(
        lambda **_: resource.setrlimit(resource.RLIMIT_FSIZE, limits), weak=False
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))


class Rig(AppConfig):
    name = "tests.faults"

    def ready(self):
        from portal.operations.management.commands import sweep
        from portal.revisions.storing import blobs
        from projections import plan
        from projections.analysis import Analysis
        from projections.text import same

        folder, store = os.environ["TRAPS"], blobs.store

        def in_scenario(context):
            Trap(folder, context.scenario).spring()
            return {}

        def store_and_wait(data):
            checksum = store(data)
            Trap(folder, "write").spring()
            return checksum

        trap = Analysis("trap", same("Trap"), lambda _: True, lambda _: [], in_scenario)
        plan.ANALYSES = (*plan.ANALYSES[:-1], trap, plan.ANALYSES[-1])
        blobs.store = store_and_wait
        sweep.INTERVAL_SECONDS = 0.25
