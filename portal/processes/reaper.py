"""Ends the process groups of a parent that was killed before it could.

It runs this file, which reads a line of group ids whenever they change. When its input closes, the
parent is gone.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress


class Reaper:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", __file__],
            stdin=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )

    def watch(self, groups: Iterable[int]) -> None:
        if self._process.stdin and self._process.poll() is None:
            self._process.stdin.write(" ".join(map(str, groups)).encode() + b"\n")

    def close(self) -> None:
        self._process.communicate()


def reap() -> None:
    groups: list[str] = []
    for line in sys.stdin:
        groups = line.split()
    for group in groups:
        with suppress(OSError):
            os.killpg(int(group), signal.SIGKILL)


if __name__ == "__main__":
    reap()
