"""Install Cohorte in a clean environment outside the checkout, and use it there.

python -m scripts.check_package wheel   builds a wheel from the working tree
python -m scripts.check_package git     installs the last commit, by git+file://
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from tests.paths import EXAMPLES, ROOT
from tests.stack import Stack


def install(source: str, folder: Path) -> Path:
    """Returns the installed command."""
    venv.create(folder / "venv", with_pip=True)
    pip = [folder / "venv/bin/pip", "install", "--quiet", "--disable-pip-version-check"]
    if source == "wheel":
        build = [sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, ROOT]
        subprocess.run(build, check=True)
        what = ["--constraint", ROOT / "requirements.txt", *folder.glob("*.whl")]
    else:
        what = [f"git+{ROOT.as_uri()}"]
    subprocess.run([*pip, *what], check=True, cwd=folder)
    return folder / "venv/bin/cohorte"


def fetch(site: Stack, path: str) -> bytes:
    response = site.get(path)
    assert response.status == 200, f"{path} answered {response.status}\n{site.log}"
    return response.content


def use(site: Stack) -> None:
    imported_from = Path(site.python("import portal; print(portal.__file__)"))
    assert not imported_from.is_relative_to(ROOT), "the checkout was imported"
    for example in sorted(path.parent.name for path in EXAMPLES.glob("*/revision.toml")):
        fetch(site, f"/revisions/{example}/")
    data = "/api/v1/revisions/ejemplo-2011/tables/population/data.csv?department=UY-MO"
    assert fetch(site, data).count(b"UY-MO") > 1000
    pages = {path: fetch(site, path).decode() for path in ("/", "/en/", "/admin/login/")}
    assert "Revisiones" in pages["/"] and "Revisions" in pages["/en/"], "a translation is missing"
    pages["docs"] = fetch(site, "/api/docs/").decode()
    for path, page in pages.items():
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert assets, f"{path} links no static file"
        for asset in assets:
            fetch(site, asset)


def write_reports(site: Stack, folder: Path) -> None:
    """With no system fonts, and with no network where the system can take it away."""
    (folder / "no-fonts.conf").write_text("<fontconfig/>")
    cut_off = ["unshare", "--net", "--map-root-user"]
    if not shutil.which("unshare") or subprocess.run([*cut_off, "true"]).returncode:
        print("The network cannot be cut off here, so the reports are written with it.")
        cut_off = []
    environ = site.environ | {"FONTCONFIG_FILE": str(folder / "no-fonts.conf")}
    for name in ("report.pdf", "report.docx"):
        command = [*cut_off, *site.command, "report", "ejemplo-2011", "--out", name]
        subprocess.run(command, check=True, cwd=folder, env=environ)
    pdf = (folder / "report.pdf").read_bytes()
    fonts = set(re.findall(rb"/BaseFont ?/\w+\+(\w+)", pdf))
    assert fonts == {b"SourceSans3", b"SourceSerif4"}, f"the PDF is set in {fonts}"
    with zipfile.ZipFile(folder / "report.docx") as word:
        assert "Resumen" in word.read("word/document.xml").decode()
    assert fetch(site, "/revisions/ejemplo-2011/report.pdf") == pdf
    assert fetch(site, "/charts/revisions/ejemplo-2011/trend.png").startswith(b"\x89PNG")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=["wheel", "git"])
    source = parser.parse_args().source
    with tempfile.TemporaryDirectory(prefix="cohorte-package-") as folder:
        command = install(source, Path(folder))
        with Stack(folder, command=[str(command)], examples=True, PYTHONPATH="") as site:
            use(site)
            write_reports(site, Path(folder))
    print(f"Installed from {source}: pages, static files, translations, examples and reports work.")


if __name__ == "__main__":
    main()
