"""The `cohorte` command."""

import gc
import os
import signal
import sys
from difflib import get_close_matches

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import (
    CommandError,
    execute_from_command_line,
    get_commands,
    load_command_class,
)
from django.db import Error as DatabaseError
from django.utils import translation

from portal import __version__
from portal.commands import importing

USAGE = """\
Cohorte computes and publishes population estimates and projections.

Start here
  serve [--port 8000]                  run the whole portal on this machine

Revisions
  project FOLDER --out DIR             compute a revision folder into CSV files
  read KIND FILE                       print a file as it is understood
  load FOLDER --slug SLUG [--publish]  store a revision and run it
  import_published FILE --slug SLUG    store finished figures as they are
  export SLUG DIR                      write a revision out as a folder
  report SLUG --out FILE               write its report, as .docx or .pdf
  verify SLUG                          compute it again and compare
  load_examples                        publish the bundled examples that are missing

Administration
  backup FILE, restore FILE            copy the whole database out, and back in
  createsuperuser, changepassword      make an administrator; set a password
  migrate, web, worker, sweep          the steps and processes of a deployment

In a checkout, ./run takes all of these, and also test, lint, bench, validate and translations.
COMMAND --help tells more, and `help --commands` lists Django's commands too.
"""
NOT_A_VERSION = (
    "--version prints Cohorte's release and takes nothing else. "
    "In export, report and verify, --number chooses a revision's version."
)
OFFLINE = {"project", "read"}
DEPLOYED = {"web", "worker", "sweep"}
WITHOUT_DATABASE = {"check", "diffsettings", "translations"}
BEFORE_MIGRATING = {"backup", "makemigrations", "showmigrations", "migrate", "restore", "serve"}


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["help"], ["-h"], ["--help"]):
        print(USAGE, end="")
    elif arguments in (["--version"], ["version"]) or arguments[1:] == ["--version"]:
        print(f"Cohorte {__version__}")
    elif "--version" in arguments:
        # Django would print its own release and exit with 0, as if the command had succeeded.
        print(NOT_A_VERSION, file=sys.stderr)
        sys.exit(2)
    else:
        name, *rest = ["serve", *arguments] if arguments[0].startswith("-") else arguments
        if name == "help" and not rest[0].startswith("-"):
            name, rest = rest[0], ["--help"]
        status = run_plainly(name, rest)
        # Or Python would spend a third of a second on its way out, collecting what is about to go.
        gc.freeze()
        sys.exit(status)


def run_plainly(name: str, arguments: list[str]) -> int:
    try:
        run(name, arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except Exception as error:
        if "--traceback" in arguments:
            raise
        print(explain(error), file=sys.stderr)
        return getattr(error, "returncode", 1)
    return 0


def run(name: str, arguments: list[str]) -> None:
    choose_settings(name)
    with importing():
        django.setup()
        if app := get_commands().get(name):
            load_command_class(app, name)
    if name == "help":
        print("\n".join(sorted(get_commands())))
        return
    if not app:
        near = get_close_matches(name, get_commands(), n=1)
        hint = f"Did you mean {near[0]}?" if near else "--help lists them."
        raise CommandError(f"There is no command {name}. {hint}")
    if name not in DEPLOYED:
        translation.activate("en")
    if not {"-h", "--help"} & {*arguments} and name not in OFFLINE | DEPLOYED | WITHOUT_DATABASE:
        from portal.operations import installation

        installation.make_home(must_exist=name == "backup")
        if name not in BEFORE_MIGRATING:
            installation.bring_up_to_date()
    # With --traceback Django raises its errors instead of printing them, and we word them.
    execute_from_command_line(["cohorte", name, "--traceback", *arguments])


def choose_settings(name: str) -> None:
    module = "portal.settings_offline" if name in OFFLINE else "portal.settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", module)
    if name in DEPLOYED:
        os.environ.setdefault("COHORTE_PRODUCTION", "true")
    # Our matrices are small: more threads only contend with the other processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def explain(error: Exception) -> str:
    if isinstance(error, CommandError | ImproperlyConfigured):
        return str(error)
    if isinstance(error, DatabaseError):
        return f"The database could not be used: {str(error).strip()}"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return f"{type(error).__name__}: {error}\nTo see where it happened, add --traceback."
