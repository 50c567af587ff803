"""Time and memory to compute a whole revision by department."""

import resource
import statistics
import sys
import time

from portal.intake.folder import read_folder
from projections.plan import compute
from tests.paths import DATA, ROOT

FOLDERS = (DATA / "revision-2013", ROOT / "portal/examples/ejemplo-2011")


def main() -> None:
    folder = next(folder for folder in FOLDERS if folder.is_dir())
    reading, computing = [], []
    for _ in range(5):
        start = time.perf_counter()
        revision = read_folder(folder).revision
        read = time.perf_counter()
        compute(revision)
        reading.append(read - start)
        computing.append(time.perf_counter() - read)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(f"| `{folder.name}` | target | measured |\n|---|---|---|")
    print(f"| Read the folder, median of 5 | | {statistics.median(reading):.2f} s |")
    print(f"| Compute every table, median of 5 | 3 s | {statistics.median(computing):.2f} s |")
    print(f"| Peak memory of the process | 500 MB | {peak:.0f} MB |")
