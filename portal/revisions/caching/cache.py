"""Each process's cache of what is frozen, within `COHORTE_CACHE_MB`."""

import pickle
import sys
import threading
from collections.abc import Callable, Hashable
from typing import TypeVar

from django.conf import settings

from portal.revisions.caching.shared_memory import SharedMemory
from projections.lru import LeastRecentlyUsed

T = TypeVar("T")
NEVER_CACHED = sys.maxsize
"""The size to give for a value that must not be cached."""
SITE_STATE = "cohorte.site_state"
"""Where a public request's META has a value that changes whenever the public site does.

Its last item is the office's stamp."""


class BoundedCache(LeastRecentlyUsed):
    def __init__(self) -> None:
        super().__init__()
        self._loading = threading.RLock()
        self._siblings: SharedMemory | None = None

    def share_with_forks(self) -> None:
        """In a quarter as much memory again, once for them all."""
        self._siblings = SharedMemory(settings.COHORTE_CACHE_MB * 2**20 // 4)

    def get(self, key: Hashable, load: Callable[[], tuple[T, int]]) -> T:
        """The value, from `load` (which also gives its size in bytes) if it is not here."""
        if entry := self.find(key):
            return entry[0]
        # One load at a time: a crowd that asks for a new table decodes it once.
        with self._loading:
            return (self.find(key) or self.put(key, load(), settings.COHORTE_CACHE_MB * 2**20))[0]

    def get_shared(self, key: Hashable, load: Callable[[], tuple[T, int]]) -> T:
        """As `get`, but another process may have loaded it. The key's `repr` must say all of it."""
        if (siblings := self._siblings) is None:
            return self.get(key, load)

        def borrow() -> tuple[T, int]:
            name = repr(key).encode()
            if data := siblings.get(name):
                return pickle.loads(data)
            if (entry := load())[1] != NEVER_CACHED:
                siblings.put(name, pickle.dumps(entry))
            return entry

        return self.get(key, borrow)


cache = BoundedCache()
