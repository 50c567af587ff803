"""What a report, a chart's image and whole persons cost, with 19 territories and with 1,102.

CPU seconds in one process, in this order, so the first report rounds the tables that it reads.
"""

import tempfile
import time
from collections.abc import Callable

from tests.paths import ROOT
from tests.stack import Installation


def seconds(work: Callable[[], object]) -> str:
    start = time.process_time()
    work()
    return f"{time.process_time() - start:.1f}"


def measure(times: int) -> None:
    """Needs Django, and a database to publish in."""
    from django.test import Client

    from benchmarks.growth import with_territories
    from portal.reports.building import build
    from portal.tables.selection import select
    from tests.support import publish_revision

    release = publish_revision(with_territories(times), f"times-{times}")
    people, image = release.table("population").copy(), f"/charts/revisions/{release.slug}/map.png"
    figures = (
        seconds(lambda: select(people, {"round": "persons"})),
        seconds(lambda: build(release, "es")),
        seconds(lambda: build(release, "en")),
        seconds(lambda: Client(HTTP_HOST="localhost").get(image)),
    )
    print("|", " | ".join([f"{len(release.territory.codes):,}", *figures]), "|")


def main() -> None:
    print("| territories | round the population | first report, both files | second | a PNG |")
    print("|--:|--:|--:|--:|--:|")
    for times in (1, 58):
        with tempfile.TemporaryDirectory() as folder:
            code = f"from benchmarks.reports import measure; measure({times})"
            site = Installation(folder, PYTHONPATH=ROOT)
            print(site.run("shell", "-v0", "-c", code, timeout=3600).stdout.strip(), flush=True)
