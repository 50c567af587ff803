import io
import signal
import subprocess

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from portal.intake.folder import read_folder
from portal.intake.reading import read
from portal.revisions import actions
from portal.revisions.models import Blob
from portal.revisions.published import releases
from portal.revisions.storing import contents
from projections import plan
from tests import support
from tests.needs import needs_data
from tests.paths import DATA
from tests.revisions import invented
from tests.stack import Installation, descendants, process_table


def call(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.fixture
def folder(tmp_path):
    return invented.write_folder(tmp_path / "revision")


def test_project_writes_each_table_of_a_scenario_at_full_precision(folder, tmp_path):
    call("project", folder, "--out", tmp_path / "out", "--scenario", "bajo")
    tables = plan.compute(read_folder(folder).revision)["bajo"].tables
    assert {path.stem for path in (tmp_path / "out").iterdir()} == set(tables)
    written = pd.read_csv(tmp_path / "out" / "births.csv", converters={"value": float})
    assert list(written) == ["department", "year", "sex", "value"]
    assert written["value"].tolist() == tables["births"].to_series().dropna().tolist()


def test_project_writes_only_the_tables_named(folder, tmp_path):
    call("project", folder, "--out", tmp_path / "out", "--table", "births", "--table", "deaths")
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {"births", "deaths"}
    with pytest.raises(CommandError, match=r"no table school-age\. Its tables are: population"):
        call("project", folder, "--out", tmp_path / "none", "--table", "school-age")
    assert not (tmp_path / "none").exists()


def test_project_adds_the_basis_when_asked(folder, tmp_path):
    call("project", folder, "--out", tmp_path / "out", "--table", "population", "--basis")
    written = pd.read_csv(tmp_path / "out" / "population.csv")
    assert list(written) == ["department", "year", "sex", "age", "value", "basis"]
    by_year = written.groupby("year")["basis"].agg(set).tolist()
    # The base population comes in five-year groups, which are split.
    assert by_year[0] == {"adjusted"} and by_year[-1] == {"projected"}


def test_project_refuses_plainly(folder, tmp_path):
    with pytest.raises(CommandError, match="no scenario alto"):
        call("project", folder, "--out", tmp_path / "out", "--scenario", "alto")
    with pytest.raises(CommandError, match="overwrite the inputs"):
        call("project", folder, "--out", folder)
    with pytest.raises(CommandError, match="absent"):
        call("project", tmp_path / "absent", "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_read_prints_tidy_csv(folder, capsys):
    file = folder / "population.csv"
    call("read", "population", file, "--departments", folder / "departments.csv")
    assert sorted(capsys.readouterr().out.splitlines()) == sorted(file.read_text().splitlines())
    with pytest.raises(CommandError, match=r"The kinds are: .*population"):
        call("read", "people", file)
    with pytest.raises(CommandError, match=r"absent.csv cannot be read"):
        call("read", "population", folder / "absent.csv")


def test_an_export_reads_back_as_the_same_revision(draft, tmp_path):
    invented.upload(draft, "population", invented.population(years=[2019]), append=True)
    call("export", "simulada", tmp_path / "out")
    stored, back = contents.revision_of(draft), read_folder(tmp_path / "out").revision
    assert back.settings == stored.settings and set(back.frames) == set(stored.frames)
    assert all(back.frames[kind].equals(frame) for kind, frame in stored.frames.items())

    for arguments, reason in [
        (["simulada", tmp_path / "out"], "not empty"),
        (["otra", tmp_path / "new"], "no revision named “otra”. There are: simulada"),
        (["simulada", tmp_path / "new", "--number", 2], "no version 2"),
    ]:
        with pytest.raises(CommandError, match=reason):
            call("export", *arguments)


def test_verify_finds_damage_and_can_repair_it(published):
    assert "bajo/population: identical" in call("verify", "simulada")[0]
    release = releases.get_release("simulada")
    support.corrupt(release, "deaths")
    with pytest.raises(CommandError, match="does not verify"):
        call("verify", "simulada")
    call("verify", "simulada", "--repair")
    assert release.table("deaths").sum() > 0

    Blob.objects.filter(pk=published.inputs.get(kind="population").tidy_id).update(data=b"?")
    with pytest.raises(CommandError, match="does not verify"):
        call("verify", "simulada", "--repair")


def test_verify_names_the_cell_that_differs(draft):
    results = plan.compute(contents.revision_of(draft))
    cell = {"department": "XX-S", "year": 2022, "sex": "male"}
    results["bajo"].tables["births"].loc[cell] += 0.001
    results["bajo"].tables["deaths"] *= 1 + 1e-13
    support.add_results(draft, results)
    out = io.StringIO()
    with pytest.raises(CommandError, match="1 of the above"):
        call_command("verify", "simulada", stdout=out)
    assert "bajo/births: DIFFERS in 1 of" in out.getvalue()
    assert "department=XX-S, year=2022, sex=male" in out.getvalue()
    assert "bajo/deaths: equal but for rounding" in out.getvalue()


@needs_data
def test_imported_figures_are_published_as_they_are(db):
    path = DATA / "as-published" / "ine_rev2013_departamentos_sexo_edad_1996-2025.xls"
    version = actions.import_published(
        slug="ine", filename=path.name, data=path.read_bytes(), actor=None
    )
    invented.work()
    actions.publish_as_operator(version=version, edition=version.edition)
    release = releases.get_release("ine")
    assert (release.is_example, str(release.settings.base_date)) == (False, "1996-06-30")
    given = read("population", path.read_bytes(), filename=path.name).frame
    given = given.set_index(["department", "year", "sex", "age"])["value"]
    assert np.array_equal(release.table("population").to_series()[given.index], given)
    assert "indicators" in release.table_names()


@pytest.mark.processes
def test_load_and_import_work_with_no_server(folder, tmp_path):
    home = Installation(tmp_path)
    (folder / "tfr_panel.csv").write_text("country_code,year,tfr\nAA,2000,1.5\nAA,2001,1.6\n")
    loaded = home.run("load", folder, "--slug", "simulada", "--publish")
    warnings = loaded.stderr[loaded.stderr.index("\nWarning") :]
    assert "TFR of many countries" in warnings and "acknowledged" in warnings
    assert "\nNote" in loaded.stderr and "\nNote" not in warnings
    assert "Published simulada v1" in loaded.stdout and "100% Finished" in loaded.stderr
    assert "already published" in home.run("load", folder, "--slug", "simulada").stdout

    file = tmp_path / "cifras.csv"
    file.write_bytes(invented.population(years=[2019, 2020], departments=["UY"]))
    imported = home.run("import_published", file, "--slug", "cifras", "--publish")
    assert "Published cifras v1" in imported.stdout
    assert "(--title): cifras" in imported.stderr and "2019-06-30" in imported.stderr


@pytest.mark.processes
def test_an_interrupted_load_cancels_its_run_and_leaves_no_process(folder, tmp_path):
    home = Installation(tmp_path).migrated()
    command = [*home.command, "load", folder, "--slug", "simulada", "--publish"]
    with subprocess.Popen(
        command,
        env=home.environ,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts background jobs with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as load:
        next(line for line in load.stderr if "% " in line)
        helpers = descendants(load.pid)
        load.send_signal(signal.SIGINT)
        rest = load.stderr.read()
    assert load.returncode == 130 and "still a draft" in rest and "Traceback" not in rest
    assert helpers and not set(helpers) & set(process_table())
    assert home.python("print(Run.objects.get().state)") == "cancelled"
