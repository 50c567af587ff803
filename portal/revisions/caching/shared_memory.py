"""Bytes by key, in a fixed amount of memory that forked processes share.

New entries overwrite the oldest. There is no lock, which a killed process could leave held: each
entry carries a digest of its key and bytes, so one that was overwritten or torn reads as absent.
"""

import hashlib
import mmap
import zlib

import numpy as np

_SLOTS = 2**16
_DIGEST_BYTES = 32


class SharedMemory:
    def __init__(self, size: int) -> None:
        self._ring = mmap.mmap(-1, size)
        numbers = np.frombuffer(mmap.mmap(-1, 8 * (1 + 2 * _SLOTS)), np.int64)
        self._next, self._spans = numbers[:1], numbers[1:].reshape(_SLOTS, 2)

    def get(self, key: bytes) -> bytes | None:
        start, end = self._spans[_slot(key)].tolist()
        entry = self._ring[start:end]
        digest, data = entry[:_DIGEST_BYTES], entry[_DIGEST_BYTES:]
        return data if digest == _digest(key, data) else None

    def put(self, key: bytes, data: bytes) -> None:
        """What would push out over a quarter of the rest is not stored."""
        size = _DIGEST_BYTES + len(data)
        if size > len(self._ring) // 4:
            return
        start = int(self._next[0])
        start = start if start + size <= len(self._ring) else 0
        self._next[0] = start + size
        self._ring[start : start + size] = _digest(key, data) + data
        self._spans[_slot(key)] = start, start + size


def _slot(key: bytes) -> int:
    return zlib.crc32(key) % _SLOTS


def _digest(key: bytes, data: bytes) -> bytes:
    return hashlib.sha256(hashlib.sha256(key).digest() + data).digest()
