"""How long a warm public page takes and how much it weighs, on the bundled examples.

One web process and one client on a kept connection. Times are medians of whole requests,
compression included: with nothing but the tables kept; under an address that the page cache has not
seen, as from a social network; and repeated. The weight is all that Chromium is sent on a first
visit: the page, styles, scripts, fonts and images.
"""

import http.client
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from tests.browser import chromium
from tests.stack import Services, wait_until

EXAMPLES = Path(__file__).parents[1] / "portal" / "examples"
ROUNDS = 30
TAILS = ("blank{}=", "utm_id={}", "")
MOST_MILLISECONDS, MOST_KILOBYTES = 50, 200

REVISION = "/revisions/ejemplo-2023/"
POPULATION = REVISION + "tables/population/?"
PAGES = {
    "Home": "/",
    "Revision": REVISION,
    "Departments": REVISION + "departments/",
    "A department": REVISION + "departments/UY-SA/",
    "Builder, table": POPULATION + "department=departments&year=2025-2045&age=broad",
    "Builder, whole table": POPULATION + "department=all&year=all&sex=all&age=all",
    "Builder, chart": POPULATION + "sex=male,female&age=broad&view=chart",
    "Builder, map": POPULATION + "department=departments&age=65%2B&show=share&view=map",
    "Compare": "/compare/",
    "Scenarios": REVISION + "scenarios/",
    "Uncertainty": REVISION + "uncertainty/",
    "School age": "/revisions/ejemplo-edad-escolar/school-age/",
}


def milliseconds(url: str, path: str, tail: str) -> float:
    times = []
    with closing(http.client.HTTPConnection(urlsplit(url).netloc)) as connection:
        for turn in range(ROUNDS + 1):
            unseen = tail and ("&" if "?" in path else "?") + tail.format(turn)
            start = time.perf_counter()
            connection.request("GET", path + unseen, headers={"Accept-Encoding": "gzip"})
            response = connection.getresponse()
            response.read()
            times.append(time.perf_counter() - start)
            if response.status != 200:
                raise RuntimeError(f"{path} answered {response.status}")
    return 1000 * statistics.median(times[1:])


def first_visit(browser: Any, url: str, path: str) -> tuple[float, float, int]:
    """Kilobytes of HTML once unpacked, kilobytes sent in all, and requests to other hosts."""
    with browser.new_context() as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request))
        html = page.goto(url + path, wait_until="networkidle").body()
        own = [request.sizes() for request in requests if request.url.startswith(url)]
        sent = sum(sizes["responseBodySize"] + sizes["responseHeadersSize"] for sizes in own)
        return len(html) / 1000, sent / 1000, len(requests) - len(own)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Services(folder) as services:
        services.start("broker", "worker", "sweep")
        for slug in ("ejemplo-edad-escolar", "ejemplo-2023"):
            services.run("load", EXAMPLES / slug, "--slug", slug, "--publish")
        services.kill("worker", "sweep")
        services.start("web", COHORTE_WEB_PROCESSES="1")
        wait_until(lambda: services.get("/").status == 200, "the web server")
        report(services.url)


def report(url: str) -> None:
    times = {
        name: [milliseconds(url, path, tail) for tail in TAILS] for name, path in PAGES.items()
    }
    timed = "first, ms | warm, ms | repeated, ms"
    print(f"| page | {timed} | HTML, kB | all sent, kB | other hosts | in budget |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    with chromium() as browser:
        for name, path in PAGES.items():
            html, sent, outside = first_visit(browser, url, path)
            light = max(html, sent) < MOST_KILOBYTES and not outside
            verdict = "yes" if light and times[name][1] < MOST_MILLISECONDS else "NO"
            figures = " | ".join(f"{figure:.0f}" for figure in (*times[name], html, sent, outside))
            print(f"| {name} | {figures} | {verdict} |")
