"""What any earlier release wrote must open whole. `upgrades/write.py` makes the fixtures."""

import json
import lzma
import sqlite3
from contextlib import closing

import pytest

from portal import __version__
from portal.intake.folder import read_folder
from projections import plan
from tests.revisions.upgrades.contents import digest_of_frame
from tests.revisions.upgrades.write import HERE, in_home
from tests.stack import Installation

RELEASES = sorted(path.parent.name for path in HERE.glob("*/contents.json"))


def expected(release):
    return json.loads((HERE / release / "contents.json").read_text())


def test_this_release_has_left_its_fixtures():
    assert __version__ in RELEASES


@pytest.mark.processes
@pytest.mark.parametrize("release", RELEASES)
def test_its_database_opens_whole(release, tmp_path):
    home = Installation(tmp_path)
    home.home.path.mkdir()
    packed = (HERE / release / "cohorte.sqlite3.xz").read_bytes()
    home.home.database.write_bytes(lzma.decompress(packed))
    assert in_home(home, "open_everything") == expected(release)
    with (
        closing(sqlite3.connect(home.home.database)) as database,
        pytest.raises(sqlite3.IntegrityError, match="frozen"),
    ):
        database.execute("DELETE FROM revisions_outputtable")


@pytest.mark.parametrize("release", RELEASES)
def test_its_revision_folder_reads_the_same_and_computes(release):
    revision = read_folder(HERE / release / "folder").revision
    written = expected(release)["versions"]["simulada v2"]
    assert {kind: digest_of_frame(f) for kind, f in revision.frames.items()} == written["inputs"]
    assert list(plan.compute(revision)) == list(written["checks"])
