"""Install Cohorte in a clean environment outside the checkout, and use it there.

python -m scripts.check_package wheel   builds a wheel from the working tree
python -m scripts.check_package git     installs the last commit, by git+file://
"""

import argparse
import re
import subprocess
import sys
import tempfile
import venv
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=["wheel", "git"])
    source = parser.parse_args().source
    with tempfile.TemporaryDirectory(prefix="cohorte-package-") as folder:
        command = install(source, Path(folder))
        with Stack(folder, command=[str(command)], examples=True, PYTHONPATH="") as site:
            use(site)
    print(f"Installed from {source}: pages, static files, translations and examples are served.")


if __name__ == "__main__":
    main()
