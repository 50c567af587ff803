"""Each process's cache of what is frozen, within `COHORTE_CACHE_MB`."""

import pickle
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from django.conf import settings

from portal.revisions.caching.shared_memory import SharedMemory

T = TypeVar("T")
NEVER_KEPT = sys.maxsize
"""The size to give for a value that must not be kept."""
SITE_STATE = "cohorte.site_state"
"""Where a public request's META has a value that changes whenever the public site does.

Its last item is the office's stamp."""


class BoundedCache:
    """Forgets what was used longest ago. A value larger than the whole bound is not kept."""

    def __init__(self) -> None:
        self.size = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()
        self._loading = threading.RLock()
        self._siblings: SharedMemory | None = None

    def share_with_forks(self) -> None:
        """In a quarter as much memory again, once for them all."""
        self._siblings = SharedMemory(settings.COHORTE_CACHE_MB * 2**20 // 4)

    def get(self, key: Hashable, load: Callable[[], tuple[T, int]]) -> T:
        """The value, from `load` (which also gives its size in bytes) if it is not here."""
        if entry := self._find(key):
            return entry[0]
        # One load at a time: a crowd that asks for a new table decodes it once.
        with self._loading:
            return (self._find(key) or self._keep(key, load()))[0]

    def get_shared(self, key: Hashable, load: Callable[[], tuple[T, int]]) -> T:
        """As `get`, but another process may have loaded it. The key's `repr` must say all of it."""
        if (siblings := self._siblings) is None:
            return self.get(key, load)

        def borrow() -> tuple[T, int]:
            name = repr(key).encode()
            if data := siblings.get(name):
                return pickle.loads(data)
            if (entry := load())[1] != NEVER_KEPT:
                siblings.put(name, pickle.dumps(entry))
            return entry

        return self.get(key, borrow)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0

    def _find(self, key: Hashable) -> tuple[Any, int] | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def _keep(self, key: Hashable, entry: tuple[T, int]) -> tuple[T, int]:
        bound = settings.COHORTE_CACHE_MB * 2**20
        if entry[1] <= bound:
            with self._lock:
                self._entries[key] = entry
                self.size += entry[1]
                while self.size > bound:
                    self.size -= self._entries.popitem(last=False)[1][1]
        return entry


cache = BoundedCache()
