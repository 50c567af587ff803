"""`project` on a country's municipalities: the 2011 example's departments, repeated, to 2050."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tomli_w

from benchmarks.growth import with_territories
from portal.intake import tidy
from tests.paths import ROOT


def write_folder(times: int, folder: Path) -> int:
    revision = with_territories(times)
    settings = revision.settings.as_data() | {"department_horizon": 2050, "country_name": "Country"}
    (folder / "revision.toml").write_text(tomli_w.dumps(settings), "utf-8")
    for kind, frame in revision.frames.items():
        (folder / f"{kind}.csv").write_bytes(tidy.to_csv(frame))
    return len(revision.frames["departments"])


def project(folder: Path, *arguments: str) -> str:
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        command = [sys.executable, ROOT / "manage.py", "project", folder, "--out", out, *arguments]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit("`project` failed.")
        written = sum(path.stat().st_size for path in Path(out).iterdir())
    return f"{seconds:.0f} | {usage.ru_maxrss / 2**20:.2f} | {written / 2**20:,.0f}"


def main() -> None:
    print("| territories | tables | seconds | peak GB | MB written |\n|---|---|---|---|---|")
    for times in (6, 58):
        with tempfile.TemporaryDirectory() as name:
            count = write_folder(times, Path(name))
            print(f"| {count:,} | population | {project(Path(name), '--table', 'population')} |")
            print(f"| {count:,} | all | {project(Path(name))} |", flush=True)
