"""Gunicorn's threaded worker, sharing connections evenly with the other processes.

A persistent connection stays with the process that accepted it, and the first to wake takes most of
a crowd. Its readers then queue several times as long as the others.
"""

import mmap
import socket
import time

import numpy as np
from gunicorn.workers.gthread import ThreadWorker

_SLOTS = 256
_SLACK = 1
_BEAT_SECONDS = 0.1
_AWAKE_SECONDS = 2 * _BEAT_SECONDS
_PAUSE_SECONDS = 0.001
# Made before the fork, so all share it: each process's connections, and when it last said so.
_connections, _said_at = np.frombuffer(mmap.mmap(-1, 2 * _SLOTS * 8)).reshape(2, _SLOTS)


class EvenWorker(ThreadWorker):
    def wait_for_and_dispatch_events(self, timeout: float) -> None:
        if self.alive:
            slot = self.age % _SLOTS
            _connections[slot], _said_at[slot] = self.nr_conns, time.monotonic()
        super().wait_for_and_dispatch_events(min(timeout, _BEAT_SECONDS))

    def accept(self, listener: socket.socket) -> None:
        """Leaves it to a process with fewer, unless that one has stalled, stopped or died."""
        is_awake = _said_at > time.monotonic() - _AWAKE_SECONDS
        if (is_awake & (_connections < self.nr_conns - _SLACK)).any():
            time.sleep(_PAUSE_SECONDS)
        else:
            super().accept(listener)
