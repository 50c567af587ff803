"""Write this release's fixtures afresh: `python -m tests.revisions.upgrades.write`.

Each release adds a folder named after it, and never changes an earlier one. The figures are
simulated. `0.1.0` was written shortly before that release, and `0.1.0-final` by the release itself.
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
IMPORTS = """import json, portal.commands
with portal.commands.importing():
    import portal.urls
    from tests.revisions.upgrades import contents, interface"""


def in_home(home, expression):
    """The value of an expression over `contents` or `interface`, against that home's database."""
    return json.loads(home.python(f"{IMPORTS}\nprint(json.dumps({expression}))"))


def write_json(path, data):
    path.write_text(json.dumps(data, indent=1) + "\n")


def write_database(home, target):
    in_home(home, "contents.fill()")
    write_json(target / "contents.json", in_home(home, "contents.open_everything()"))
    home.run("export", "simulada", target / "folder")
    compact = home.folder / "compact.sqlite3"
    with closing(sqlite3.connect(home.home.database)) as database:
        database.execute("VACUUM INTO ?", [str(compact)])
    (target / "cohorte.sqlite3.xz").write_bytes(lzma.compress(compact.read_bytes()))


def write_backup(home, target):
    """Of the same database, with more in it."""
    in_home(home, "contents.fill_further()")
    home.run("backup", target / "backup.zip")
    (target / "backup.zip").chmod(0o644)
    write_json(target / "downloads.json", in_home(home, "contents.downloads()"))


def write_interface(home, target):
    facts = in_home(home, "sorted(interface.interface())")
    (target / "interface.txt").write_text("".join(f"{fact}\n" for fact in facts), "utf-8")


def main():
    with tempfile.TemporaryDirectory() as folder:
        home, draft = Installation(folder), Path(folder) / __version__
        draft.mkdir()
        for write in (write_database, write_backup, write_interface):
            write(home, draft)
        shutil.rmtree(HERE / __version__, ignore_errors=True)
        shutil.copytree(draft, HERE / __version__)


if __name__ == "__main__":
    main()
