"""How soon the workbench follows a change, on an idle portal and beside 10,000 trajectories."""

import http.cookiejar
import itertools
import re
import shutil
import statistics
import tempfile
import time
import urllib.parse
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from benchmarks.projection import FOLDERS
from tests.stack import Stack, wait_until
from tests.staff.helpers import forms_in

ROUNDS = 7
CHANGES = {
    "fertility": ("fertility.tfr_floor", 1.5, 0.002),
    "mortality": ("mortality.e0_target_0", 79.5, 0.01),
    "migration": ("migration.net_total", 1000, 10),
}
"""A field, and values that are never repeated: no answer can come whole from a cache."""
STEPS = {"Its own chart": 0.2, "The national consequences": 0.5, "A whole run": 2}


class Editor:
    """Sends what the page's script and buttons send."""

    def __init__(self, stack: Stack) -> None:
        jar = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
        self.url = stack.url
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), jar)
        self.turns = itertools.count(1)
        account = {"username": "admin", "password": stack.password, "next": "/admin/"}
        self.send("/admin/login/", self.form("/admin/login/") | account)

    def send(self, path: str, fields: dict | None = None) -> str:
        body = urllib.parse.urlencode(fields, doseq=True).encode() if fields else None
        with self.opener.open(self.url + path, body) as response:
            return response.read().decode()

    def form(self, path: str) -> dict:
        return forms_in(self.send(path))[-1].values

    def change(self, section: str) -> Iterator[float]:
        """Seconds from a change to its chart and to its consequences; then, for another change,
        from the click to the page of results."""
        path = f"/admin/revision/bench/1/workbench/{section}/"
        fields, (name, first, step) = self.form(path), CHANGES[section]
        for requests in (
            [({"part": "chart"}, 'id="bench-chart"'), ({"part": "consequences"}, "measures")],
            [({"run": ""}, "Controles y gráficos")],
        ):
            fields[name] = f"{first + step * next(self.turns):g}".replace(".", ",")
            start = time.perf_counter()
            for button, expected in requests:
                page = self.send(path, fields | button)
                yield time.perf_counter() - start
                assert expected in page, page
                assert 'role="alert"' not in page, page


def main() -> None:
    with tempfile.TemporaryDirectory() as work, Stack(Path(work, "portal")) as stack:
        folder = shutil.copytree(FOLDERS[0], Path(work, "revision"), copy_function=shutil.copyfile)
        for slug in ("bench", "long"):
            stack.run("load", folder, "--slug", slug)
        stack.python(
            "from portal.revisions import actions\n"
            "v = Version.objects.get(revision__slug='long')\n"
            "more = {'uncertainty': {'trajectories': 10_000}}\n"
            "actions.save_settings(version=v, settings=v.stated | more, actor=None)"
        )
        editor, start = Editor(stack), time.perf_counter()
        editor.send("/admin/revision/bench/1/workbench/")
        print(f"| `{FOLDERS[0].name}`, median of {ROUNDS} | target | idle | beside a long run |")
        print("|---|---|---|---|")
        print(
            f"| The first page, with nothing cached yet | | {time.perf_counter() - start:.2f} s | |"
        )
        idle = {
            section: [list(editor.change(section)) for _ in range(ROUNDS)] for section in CHANGES
        }
        for section in CHANGES:
            busy = _beside_a_long_run(editor, section)
            for i, (step, target) in enumerate(STEPS.items()):
                medians = (
                    statistics.median(one[i] for one in times) for times in (idle[section], busy)
                )
                print(
                    f"| {step}: {section} | {target} s | "
                    + " | ".join(f"{m:.2f} s" for m in medians)
                    + " |"
                )


def _beside_a_long_run(editor: Editor, section: str) -> list[list[float]]:
    """Only rounds through which the long run went on. It is started again whenever it ends."""
    page = "/admin/revision/long/1/run/"
    rounds: list[list[float]] = []
    while len(rounds) < ROUNDS:
        if not _under_way(editor, page):
            editor.send(
                f"{page}start/", {"csrfmiddlewaretoken": editor.form(page)["csrfmiddlewaretoken"]}
            )
            wait_until(lambda: _under_way(editor, page), "the long run to start")
        times = list(editor.change(section))
        if _under_way(editor, page):
            rounds.append(times)
    return rounds


def _under_way(editor: Editor, page: str) -> bool:
    text = editor.send(page)
    return 'id="bar"' in text and bool(re.search(r'tight">\s*<span class="badge running"', text))
