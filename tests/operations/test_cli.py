import pytest
from django.core.management import get_commands, load_command_class

from portal import __version__, cli
from tests.paths import EXAMPLES
from tests.stack import Installation


def test_help_names_every_command_of_ours():
    ours = {name for name, app in get_commands().items() if app.startswith("portal.")}
    assert ours <= {word.strip(",.") for word in cli.USAGE.split()}


def test_a_commands_help_leaves_out_djangos_options():
    for name, app in get_commands().items():
        if app.startswith("portal."):
            text = load_command_class(app, name).create_parser("cohorte", name).format_help()
            assert "--pythonpath" not in text
            assert "--traceback" in text


def test_version_with_a_value_does_not_pass_for_a_command_that_succeeded(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["cohorte", "verify", "r", "--version", "1"])
    with pytest.raises(SystemExit, match="2"):
        cli.main()
    assert "--number chooses" in capsys.readouterr().err
    monkeypatch.setattr("sys.argv", ["cohorte", "verify", "--version"])
    cli.main()
    assert capsys.readouterr().out == f"Cohorte {__version__}\n"


def test_without_arguments_it_explains_itself(tmp_path):
    fresh = Installation(tmp_path)
    assert fresh.run().stdout == cli.USAGE
    assert not fresh.home.path.exists()


def test_reading_a_file_needs_no_home_and_no_settings(tmp_path):
    unfit = Installation(tmp_path, COHORTE_PRODUCTION="true")
    done = unfit.run("read", "tfr", EXAMPLES / "ejemplo-2011" / "tfr.csv")
    assert done.stdout.splitlines()[0].endswith(",value")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "environ", "message"),
    [
        (["lod"], {}, "There is no command lod. Did you mean load?"),
        (["serve"], {"COHORTE_CACHE_MB": "much"}, "COHORTE_CACHE_MB must be a whole number"),
        (["web"], {"COHORTE_PRODUCTION": "true"}, "COHORTE_SECRET_KEY is not set"),
        (["backup", "out.zip"], {}, "There is no database in"),
        (["restore", "missing.zip"], {}, "missing.zip: No such file or directory."),
        (["verify", "x"], {"DATABASE_URL": "sqlite:///no/such/folder/db"}, "could not be used"),
    ],
)
def test_a_failure_is_a_plain_message(tmp_path, arguments, environ, message):
    done = Installation(tmp_path, **environ).run(*arguments, check=False)
    assert done.returncode == 1
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_even_a_bug_prints_no_traceback_unless_asked(monkeypatch, capsys):
    monkeypatch.setattr(cli, "run", lambda name, arguments: 1 / 0)
    assert cli.run_plainly("load", []) == 1
    assert capsys.readouterr().err.startswith("ZeroDivisionError: division by zero\nTo see where")
    with pytest.raises(ZeroDivisionError):
        cli.run_plainly("load", ["--traceback"])
