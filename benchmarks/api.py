"""Requests a second for CSV, side by side with Datasette on the same rows.

Each has one server process and one client on a kept connection, uncompressed, and they take turns
so that a busy machine slows both. Addresses vary, and no response is served from a cache.
"""

import io
import itertools
import random
import re
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pandas as pd

from projections.ages import age_labels
from projections.territory import URUGUAY
from tests.paths import DATA
from tests.stack import Services, wait_until

WORKBOOK = DATA / "as-published" / "ine_rev2013_departamentos_sexo_edad_1996-2025.xls"
YEARS = range(1996, 2026)
ROUNDS, SECONDS = 5, 1.5
OURS = "/api/v1/revisions/ine/tables/population/data.csv?"
THEIRS = "/ine/population.csv?_size=max&"
LAST_CHUNK = b"\r\n0\r\n\r\n"

Query = Callable[[random.Random], str]


def one_year(chance: random.Random) -> str:
    return f"department={chance.choice(URUGUAY.codes)}&year={chance.choice(YEARS)}"


def one_department(chance: random.Random) -> str:
    return f"department={chance.choice(URUGUAY.codes)}"


def in_any_order(chance: random.Random) -> str:
    return "department=" + ",".join(chance.sample(URUGUAY.codes, len(URUGUAY.codes)))


def above_any_floor(chance: random.Random) -> str:
    return f"value__gt=-{chance.randrange(1, 10**6)}"


# Rows, our query, Datasette's, and how many times its speed we aim for.
CASES: tuple[tuple[int, Query, Query, int], ...] = (
    (38, one_year, one_year, 3),
    (1_140, one_department, one_department, 10),
    (21_660, in_any_order, above_any_floor, 20),
)


def simulated(folder: Path) -> Path:
    cells = itertools.product(URUGUAY.codes, YEARS, ("male", "female"), age_labels(90, 5))
    frame = pd.DataFrame(cells, columns=["department", "year", "sex", "age"])
    frame["value"] = np.random.default_rng(1).uniform(100, 60_000, len(frame))
    frame.to_csv(folder / "simulated.csv", index=False)
    return folder / "simulated.csv"


@contextmanager
def datasette(frame: pd.DataFrame, folder: Path) -> Iterator[str]:
    """At its best: immutable, indexed, and allowed to answer with all the rows in one query."""
    with closing(sqlite3.connect(folder / "ine.db")) as database:
        frame.to_sql("population", database, index=False)
        database.execute("create index by_place on population (department, year)")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "datasette", "-i", str(folder / "ine.db"), "-p", str(port)]
    command += [
        "--setting",
        "max_returned_rows",
        "50000",
        "--setting",
        "sql_time_limit_ms",
        "20000",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: listens(port), "Datasette")
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def fetch(connection: socket.socket, target: str) -> bytes:
    """The body as it came. `http.client` would add its own parsing to both servers' times."""
    connection.sendall(f"GET {target} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
    received = bytearray()

    def receive() -> None:
        chunk = connection.recv(1 << 18)
        if not chunk:
            raise ConnectionError(f"No whole answer to {target}")
        received.extend(chunk)

    while (start := received.find(b"\r\n\r\n") + 4) < 4:
        receive()
    assert received.startswith(b"HTTP/1.1 200"), received
    length = re.search(rb"(?i)content-length: (\d+)", received[:start])
    while len(received) < start + int(length[1]) if length else not received.endswith(LAST_CHUNK):
        receive()
    return bytes(received[start:])


def rate(url: str, path: str, query: Query, rows: int, seed: int) -> float:
    chance = random.Random(seed)
    with socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=60) as connection:
        assert fetch(connection, path + query(chance)).count(b"UY-") == rows
        started, count = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - started) < SECONDS:
            fetch(connection, path + query(chance))
            count += 1
    return count / elapsed


def compare(our_url: str, their_url: str) -> None:
    print("| rows | Cohorte, requests/s | Datasette, requests/s | ratio | target |")
    print("|---:|---:|---:|---:|---:|")
    for rows, ours, theirs, target in CASES:
        rounds = [
            (rate(our_url, OURS, ours, rows, seed), rate(their_url, THEIRS, theirs, rows, seed))
            for seed in range(ROUNDS)
        ]
        we, they = map(statistics.median, zip(*rounds, strict=True))
        verdict = "" if we / they >= target else " (missed)"
        print(f"| {rows:,} | {we:,.0f} | {they:,.1f} | {we / they:.1f}× | {target}×{verdict} |")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as name,
        Services(name, COHORTE_WEB_PROCESSES=1) as cohorte,
    ):
        folder = Path(name)
        source = WORKBOOK if WORKBOOK.exists() else simulated(folder)
        cohorte.run("import_published", source, "--slug", "ine", "--publish")
        cohorte.start("web")
        rows = cohorte.get(OURS + "department=departments").content
        what = (
            "INE's workbook"
            if source == WORKBOOK
            else "Simulated figures, shaped as INE's workbook"
        )
        print(f"{what}; Datasette {version('datasette')}; median of {ROUNDS} rounds.\n")
        with datasette(pd.read_csv(io.BytesIO(rows)), folder) as url:
            compare(cohorte.url, url)
