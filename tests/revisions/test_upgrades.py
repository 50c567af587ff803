"""What any earlier release wrote must open whole. `upgrades/write.py` makes the fixtures."""

import json
import lzma
import sqlite3
from contextlib import closing

import pytest

from portal import __version__
from portal.intake.folder import read_folder
from projections import plan
from projections.catalogue.released_defaults import RELEASED_DEFAULTS
from tests.postgres import Postgres
from tests.revisions.upgrades.contents import digest_of_frame
from tests.revisions.upgrades.write import HERE, in_home
from tests.stack import Installation

RELEASES = sorted(path.parent.name for path in HERE.glob("*/contents.json"))
# The release in the making may still change what it serves. Its fixtures bind the next one.
EARLIER = [release for release in RELEASES if release != __version__]
WITH_BACKUP = [release for release in EARLIER if (HERE / release / "backup.zip").exists()]


def expected(release, name="contents"):
    return json.loads((HERE / release / f"{name}.json").read_text())


def recorded_downloads(release, containing=""):
    recorded = {at: was for at, was in expected(release, "downloads").items() if containing in at}
    assert len(recorded) > 100
    return recorded


@pytest.fixture(scope="module")
def postgres(tmp_path_factory):
    """A server with the database `migrated`, to be copied."""
    with Postgres() as server:
        url = server.new_database("migrated")
        Installation(tmp_path_factory.mktemp("migrated"), DATABASE_URL=url).migrated()
        yield server


def test_this_release_has_left_its_fixtures():
    assert __version__ in RELEASES
    assert {release.partition("-")[0] for release in WITH_BACKUP} == set(RELEASED_DEFAULTS)


@pytest.mark.processes
@pytest.mark.parametrize("release", EARLIER)
def test_its_database_opens_whole(release, tmp_path):
    home = Installation(tmp_path)
    home.home.path.mkdir()
    packed = (HERE / release / "cohorte.sqlite3.xz").read_bytes()
    home.home.database.write_bytes(lzma.decompress(packed))
    recorded = recorded_downloads(release, "simulada") if release in WITH_BACKUP else {}
    found = in_home(home, f"[contents.open_everything(), contents.downloads({[*recorded]})]")
    assert found == [expected(release), recorded]
    with (
        closing(sqlite3.connect(home.home.database)) as database,
        pytest.raises(sqlite3.IntegrityError, match="frozen"),
    ):
        database.execute("DELETE FROM revisions_outputtable")


@pytest.mark.processes
@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
@pytest.mark.parametrize("release", WITH_BACKUP)
def test_its_backup_restores_over_todays_schema_and_work_goes_on(
    release, engine, tmp_path, request
):
    if engine == "postgresql":
        url = request.getfixturevalue("postgres").new_database(release, copy_of="migrated")
        home = Installation(tmp_path, DATABASE_URL=url)
    else:
        home = Installation(tmp_path).migrated()
    home.run("restore", HERE / release / "backup.zip")
    recorded = recorded_downloads(release)
    served, runs = in_home(home, f"[contents.downloads({[*recorded]}), contents.go_on_working()]")
    assert served == recorded
    made_by, settings = runs["incierta v2"]
    assert made_by == release.partition("-")[0]
    assert settings["medio"]["uncertainty.trajectories"] == 100
    assert settings["bajo"]["fertility.tfr_path"] == {"2020": 1.8, "2023": 1.3}
    for path in ("mortality.smoothing", "uncertainty.seed"):
        assert settings["bajo"][path] == RELEASED_DEFAULTS[made_by][path]


@pytest.mark.parametrize("release", RELEASES)
def test_its_revision_folder_reads_the_same_and_computes(release):
    revision = read_folder(HERE / release / "folder").revision
    written = expected(release)["versions"]["simulada v2"]
    assert {kind: digest_of_frame(f) for kind, f in revision.frames.items()} == written["inputs"]
    assert list(plan.compute(revision)) == list(written["checks"])
