"""Time and memory at the usual size and at ten times it, on simulated data."""

import io
import multiprocessing
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from portal.intake import tidy
from portal.intake.folder import read_folder
from portal.intake.reading import read
from portal.tables.selection import select
from portal.tables.writers.tidy_csv import tidy_csv
from projections.plan import compute
from projections.revision import Revision
from projections.territory import URUGUAY
from tests.paths import EXAMPLES, ROOT
from tests.stack import Services, descendants

EXAMPLE = EXAMPLES / "ejemplo-2011"
CACHE_MB = 32
Figures = dict[str, float]


def with_territories(times: int) -> Revision:
    """The example, with each department repeated under new codes."""
    revision = read_folder(EXAMPLE).revision
    places = pd.DataFrame([(d.code, d.name) for d in URUGUAY.departments])
    frames = {**revision.frames, "departments": places.set_axis(["department", "name"], axis=1)}
    return replace(revision, frames={kind: repeat(frame, times) for kind, frame in frames.items()})


def repeat(frame: pd.DataFrame, times: int) -> pd.DataFrame:
    if "department" not in frame:
        return frame
    national = frame["department"] == URUGUAY.code
    named = [column for column in ("department", "name") if column in frame]
    copies = [
        frame[~national].assign(**{c: frame[~national][c].astype(str) + str(n) for c in named})
        for n in range(times)
    ]
    return pd.concat([frame[national], *copies], ignore_index=True)


def upload(times: int) -> pd.DataFrame:
    """Population by department, sex and single age, for 5 years or 50."""
    members = {
        "department": [department.code for department in URUGUAY.departments],
        "year": range(2020 - 5 * times, 2020),
        "sex": ["male", "female"],
        "age": [*map(str, range(100)), "100+"],
    }
    index = pd.MultiIndex.from_product(members.values(), names=list(members))
    counts = np.random.default_rng(1).integers(1, 9000, len(index))
    return pd.DataFrame({"value": counts}, index).reset_index()


def cost(name: str, work: Callable[[], object]) -> Figures:
    """CPU time, best of three; then the memory allocated at the peak, which tracing slows."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {f"{name}, ms": min(times) * 1000, f"{name}, peak MB": peak / 2**20}


def territories(times: int) -> Figures:
    revision = with_territories(times)
    table = compute(revision)["main"].tables["population"]
    return {
        "Territories": len(revision.frames["departments"]),
        **cost("Compute the revision", lambda: compute(revision)),
        **cost("Its population as CSV", lambda: tidy_csv(select(table, {}))),
    }


def uploads(times: int) -> Figures:
    frame, workbook = upload(times), io.BytesIO()
    text = frame.to_csv(index=False).encode()
    frame.to_excel(workbook, index=False, engine="xlsxwriter")

    def store(data: bytes, name: str) -> Callable[[], bytes]:
        return lambda: tidy.pack(read("population", data, filename=name).frame)

    return {
        "Rows in an upload": len(frame),
        **cost("Read it from CSV", store(text, "population.csv")),
        **cost("Read it from XLSX", store(workbook.getvalue(), "population.xlsx")),
    }


def publish_copies(first: int, last: int) -> None:
    """Each with figures of its own, or they would share one stored table and one cache entry."""
    from tests.support import publish_revision

    revision = read_folder(EXAMPLE).revision
    result = compute(revision)["main"]
    for n in range(first, last):
        tables = {name: t.copy(data=t.data * (1 + n / 1e4)) for name, t in result.tables.items()}
        publish_revision(revision, f"r{n}", results={"main": replace(result, tables=tables)})


def latency(site: Services, path: str) -> float:
    start = time.perf_counter()
    assert site.get(path).status == 200, path
    return (time.perf_counter() - start) * 1000


def stored_revisions() -> Iterator[Figures]:
    settings = {"COHORTE_WEB_PROCESSES": 1, "COHORTE_CACHE_MB": CACHE_MB, "PYTHONPATH": ROOT}
    with tempfile.TemporaryDirectory() as folder, Services(folder, **settings) as site:
        site.start("web")
        for first, last in ((0, 10), (10, 100)):
            site.python(f"from {__name__} import publish_copies; publish_copies({first}, {last})")
            for n in range(last):
                latency(site, f"/revisions/r{n}/")
                for table in ("population", "deaths", "life-table"):
                    latency(site, f"/api/v1/revisions/r{n}/tables/{table}/data.csv?year=2020")
            paths = {
                "Home page": "/",
                "List of revisions": "/revisions/",
                "The API's list of revisions": "/api/v1/revisions/",
                "One selection as CSV": "/api/v1/revisions/r0/tables/births/data.csv?year=2020",
            }
            yield {
                "Revisions stored": last,
                "Database, MB": megabytes(site.home.database),
                f"Web process after reading them all (cache of {CACHE_MB} MB), MB": resident(site),
                **{
                    f"{name}, ms": float(np.median([latency(site, path) for _ in range(21)]))
                    for name, path in paths.items()
                },
            }


def megabytes(database: Path) -> float:
    return sum(file.stat().st_size for file in database.parent.glob(f"{database.name}*")) / 2**20


def resident(site: Services) -> float:
    (process,) = descendants(site.pid("web"))
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process)])) / 2**10


def alone(measure: Callable[[int], Figures], times: int) -> Figures:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, times).result()


def print_rows(usual: Figures, large: Figures) -> None:
    for n, name in enumerate(usual):
        label, digits = (f"**{name}**", 0) if n == 0 else (name, 1)
        figures = f"{usual[name]:,.{digits}f} | {large[name]:,.{digits}f}"
        print(f"| {label} | {figures} | {large[name] / usual[name]:.1f} |", flush=True)


def main() -> None:
    print("| simulated data | usual | ten times | ratio |\n|---|---|---|---|")
    for measure in (territories, uploads):
        print_rows(alone(measure, 1), alone(measure, 10))
    print_rows(*stored_revisions())
