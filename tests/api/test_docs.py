import re
import subprocess

import pytest

from portal.tables.formats import FORMATS
from portal.tables.selection import PARAMETERS
from tests import needs
from tests.paths import EXAMPLES, ROOT
from tests.support import publish_folder

MANUAL = (ROOT / "docs" / "api.md").read_text()
LOCAL = "http://127.0.0.1:8000"


def blocks(language, site):
    found = re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)
    assert found
    return [block.replace(LOCAL, site) for block in found]


def test_the_examples_of_the_manual_run(site, client, tmp_path, monkeypatch, capsys):
    publish_folder(EXAMPLES / "ejemplo-2011", "ejemplo-2011")
    monkeypatch.chdir(tmp_path)
    for block in blocks("python", site):
        exec(block, {})
        assert capsys.readouterr().out.split() == " ".join(re.findall("#> (.*)", block)).split()
    for block in blocks("r", site):
        # R is not needed to run the tests: its examples are checked by their addresses.
        [url] = re.findall(r'"(http[^"]+)"', block)
        assert client.get(url).status_code == 200
    needs.program("curl")
    [refusal] = blocks("json", site)
    printed = [
        subprocess.run(["sh", "-ec", block], check=True, capture_output=True, text=True).stdout
        for block in blocks("sh", site)
    ]
    assert "".join(refusal.split()) in ["".join(text.split()) for text in printed]
    assert {path.suffix for path in tmp_path.iterdir()} == {".xlsx", ".zip"}


@pytest.mark.parametrize("name", [*PARAMETERS, *(f"data.{f.extension}" for f in FORMATS.values())])
def test_the_manual_names_every_parameter_and_format(name):
    assert f"`{name}`" in MANUAL


def test_the_reference_page_works_under_the_policy_with_no_other_host(site, page):
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    response = page.goto(site + "/api/docs/")
    assert "unsafe" not in response.headers["content-security-policy"]
    operation = page.locator("#operations-Revisions-list_revisions")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_text("Try it out").click()
    operation.get_by_text("Execute").click()
    operation.locator(".live-responses-table").get_by_text('"slug": "prueba"').wait_for()
    assert complaints == []
    assert all(url.startswith(site) for url in requests)
