import subprocess
import sys

from portal.revisions.caching.cache import NEVER_CACHED, BoundedCache
from portal.revisions.caching.shared_memory import SharedMemory
from tests.paths import ROOT

RACE = """
import os, random
from portal.revisions.caching.shared_memory import SharedMemory

memory = SharedMemory(50_000)
is_child = os.fork() == 0
draw, found = random.Random(is_child), 0
for _ in range(30_000):
    own, other = (b"%d," % draw.randrange(100) for _ in range(2))
    memory.put(own, own * 500)
    data = memory.get(other)
    assert data in (None, other * 500)
    found += data is not None
assert found > 1000
if not is_child:
    assert os.wait()[1] == 0
    if os.fork() == 0:
        memory.put(b"last", b"word")
    else:
        os.wait()
        print(memory.get(b"last").decode())
"""


def test_processes_that_overwrite_each_other_read_the_right_bytes_or_none():
    command = [sys.executable, "-c", RACE]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("word\n", "")


def test_the_oldest_entries_give_way_and_a_huge_one_is_not_stored():
    memory, keys = SharedMemory(1000), [b"%d" % number for number in range(10)]
    for key in keys:
        memory.put(key, key * 200)
    memory.put(b"huge", b"x" * 300)
    assert [key for key in (*keys, b"huge", b"never") if memory.get(key)] == keys[-4:]


def test_a_cache_borrows_what_another_loaded_but_nothing_that_may_not_be_cached():
    cache = BoundedCache()
    cache.share_with_forks()
    cache.get_shared(("page", 1), lambda: ("public", 10))
    cache.get_shared(("page", 2), lambda: ("personal", NEVER_CACHED))
    cache.clear()  # As in a process that has not seen them.
    again = [cache.get_shared(("page", n), lambda: ("drawn", 10)) for n in (1, 2, 3)]
    assert again == ["public", "drawn", "drawn"]
