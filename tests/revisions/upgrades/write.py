"""Write this release's fixtures: `python -m tests.revisions.upgrades.write`.

Each release adds a folder named after it, and never changes an earlier one. The figures are
simulated.
"""

import json
import lzma
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from portal import __version__
from tests.stack import Installation

HERE = Path(__file__).parent


def in_home(home, function):
    """The JSON that a function of `contents` returns, run against that home's database."""
    call = f"import json; print(json.dumps(contents.{function}()))"
    return json.loads(home.python(f"from tests.revisions.upgrades import contents; {call}"))


def main():
    target = HERE / __version__
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        home = Installation(folder)
        in_home(home, "fill")
        summary = in_home(home, "open_everything")
        home.run("export", "simulada", "folder")
        shutil.copytree(Path(folder) / "folder", target / "folder")
        compact = Path(folder) / "compact.sqlite3"
        with closing(sqlite3.connect(home.home.database)) as database:
            database.execute("VACUUM INTO ?", [str(compact)])
        (target / "cohorte.sqlite3.xz").write_bytes(lzma.compress(compact.read_bytes()))
    (target / "contents.json").write_text(json.dumps(summary, indent=1) + "\n")


if __name__ == "__main__":
    main()
