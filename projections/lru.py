"""The store under every cache. It imports nothing heavy, so that any process may have one."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

Entry = tuple[Any, int]
"""A value and its size in bytes."""


class LeastRecentlyUsed:
    def __init__(self) -> None:
        self.size = 0
        self._entries: OrderedDict[Hashable, Entry] = OrderedDict()
        self._lock = threading.Lock()

    def find(self, key: Hashable) -> Entry | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def put(self, key: Hashable, entry: Entry, most_bytes: float) -> Entry:
        """Drops what was used longest ago. A value larger than the whole bound is not stored."""
        if entry[1] <= most_bytes:
            with self._lock:
                self.size += entry[1] - self._entries.pop(key, (None, 0))[1]
                self._entries[key] = entry
                while self.size > most_bytes:
                    self.size -= self._entries.popitem(last=False)[1][1]
        return entry

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0
