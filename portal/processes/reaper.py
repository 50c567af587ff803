"""Ends the process groups of a supervisor that was killed before it could.

Reads a line of group ids whenever they change. When its input closes, the supervisor is gone.
"""

import os
import signal
import sys
from contextlib import suppress

if __name__ == "__main__":
    groups: list[str] = []
    for line in sys.stdin:
        groups = line.split()
    for group in groups:
        with suppress(OSError):
            os.killpg(int(group), signal.SIGKILL)
