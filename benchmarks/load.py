"""A release day: 64 readers who never pause, on loopback, while the worker computes."""

import asyncio
import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import numpy as np

from projections.territory import URUGUAY
from tests.paths import EXAMPLES
from tests.stack import Stack, wait_until

READERS = 64
SECONDS = 30
TIMEOUT_SECONDS = 20
MOST_REQUESTS_A_READER = 10_000
SLUG = "ejemplo-2023"
PAGE = f"/revisions/{SLUG}"
TABLES = f"/api/v1/revisions/{SLUG}/tables"
DATA = f"{TABLES}/population/data"
ONE = "department={department}&year={year}"
MIX = {
    "Home page": (15, "/"),
    "Revision page": (10, PAGE + "/"),
    "Department page": (10, PAGE + "/departments/{department}/"),
    "Department page, another year": (5, PAGE + "/departments/{department}/?year={year}"),
    "Table builder": (10, PAGE + "/tables/population/?" + ONE + "&age=by5"),
    "CSV, one department and year": (20, DATA + ".csv?" + ONE + "&age={age}-90,91%2B"),
    "CSV, all departments in a year": (10, DATA + ".csv?year={year}&age=by5"),
    "JSON indicators": (12, TABLES + "/indicators/data.json?" + ONE),
    "XLSX": (6, DATA + ".xlsx?" + ONE + "&age=by5"),
    "CSV, the whole population table": (1, DATA + ".csv"),
    "The whole workbook": (1, f"/api/v1/revisions/{SLUG}/workbook.xlsx"),
}
KEEP_THE_WORKER_BUSY = """
import pathlib, time
from portal.revisions import actions, status
version, finished = Version.objects.get(revision__slug="draft"), 0
for _ in range(100):
    run = actions.start_run(version=version, actor=None)
    pathlib.Path("computing").touch()
    while status.progress(run).active and not pathlib.Path("enough").exists():
        time.sleep(0.25)
    if pathlib.Path("enough").exists():
        break
    assert status.progress(run).state == "succeeded"
    finished += 1
print(finished)
"""


@dataclass
class Tally:
    seconds: list[float] = field(default_factory=list)
    errors: int = 0


def requests(seed: int) -> Iterator[tuple[str, str]]:
    """The kind and the path of each. Departments, years and ages vary."""
    draw = random.Random(seed)
    weights = [weight for weight, _ in MIX.values()]
    for kind in draw.choices(list(MIX), weights, k=MOST_REQUESTS_A_READER):
        department = draw.choice(URUGUAY.departments).code
        year, age = draw.randint(2024, 2045), draw.randint(0, 89)
        yield kind, MIX[kind][1].format(department=department, year=year, age=age)


async def fetch(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, path: str) -> bool:
    """Barest HTTP, since the readers share the cores with the server."""
    request = f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept-Encoding: gzip\r\n\r\n"
    writer.write(request.encode())
    head = (await reader.readuntil(b"\r\n\r\n")).lower()
    length = int(head.partition(b"content-length: ")[2].partition(b"\r\n")[0])
    await reader.readexactly(length)
    return head.startswith(b"http/1.1 200") and length > 0


async def read_until(deadline: float, port: int, seed: int, tallies: dict[str, Tally]) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    for kind, path in requests(seed):
        if (start := time.monotonic()) > deadline:
            break
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                tallies[kind].errors += not await fetch(reader, writer, path)
        except (OSError, EOFError):
            tallies[kind].errors += 1
            writer.close()
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
        tallies[kind].seconds.append(time.monotonic() - start)
    writer.close()


async def crowd(port: int) -> dict[str, Tally]:
    tallies: dict[str, Tally] = defaultdict(Tally)
    deadline = time.monotonic() + SECONDS
    await asyncio.gather(*(read_until(deadline, port, seed, tallies) for seed in range(READERS)))
    return tallies


def measure(site: Stack) -> tuple[dict[str, Tally], str]:
    """The web processes start cold: nothing is asked of them before the crowd comes."""
    site.run("load", EXAMPLES / SLUG, "--slug", SLUG, "--publish")
    site.run("load", EXAMPLES / SLUG, "--slug", "draft")
    with ThreadPoolExecutor() as pool:
        runs = pool.submit(site.python, KEEP_THE_WORKER_BUSY)
        try:
            wait_until(lambda: runs.done() or (site.folder / "computing").exists(), "a run")
            tallies = asyncio.run(crowd(urlsplit(site.url).port))
        finally:
            (site.folder / "enough").touch()
        return tallies, runs.result()


def row(name: str, tally: Tally) -> str:
    times = " | ".join(f"{ms:,.0f}" for ms in np.percentile(tally.seconds, [50, 95, 99]) * 1000)
    return f"| {name} | {len(tally.seconds):,} | {tally.errors} | {times} |"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Stack(folder) as site:
        tallies, runs = measure(site)
    everything = Tally(
        [each for tally in tallies.values() for each in tally.seconds],
        sum(tally.errors for tally in tallies.values()),
    )
    print("| request | answered | errors | median, ms | p95, ms | p99, ms |\n" + "|---" * 6 + "|")
    for kind in MIX:
        if kind in tallies:
            print(row(kind, tallies[kind]))
    print(row("**All** (target: no error, p95 under 300 ms)", everything))
    rate = len(everything.seconds) / SECONDS
    print(f"\n{READERS} readers for {SECONDS} s from a cold cache: {rate:.0f} requests a second.")
    print(f"The worker was computing `{SLUG}` throughout. Runs that it finished: {runs}.")
    if everything.errors:
        raise SystemExit("Some requests failed.")
