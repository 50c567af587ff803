"""What a local installation does for itself, and what in production is the administrator's."""

import secrets
from functools import cache

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

ADMINISTRATOR = "admin"


def make_home(*, must_exist: bool = False) -> None:
    if settings.COHORTE_PRODUCTION:
        return
    home = settings.COHORTE_HOME
    holds_database = connection.settings_dict["NAME"] == home.database
    if must_exist and holds_database and not home.database.exists():
        raise CommandError(f"There is no database in {home.path}. Is COHORTE_HOME right?")
    home.create(with_database=holds_database)


def is_migrated() -> bool:
    return known_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


@cache
def known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.leaf_nodes())


def bring_up_to_date() -> None:
    if settings.COHORTE_PRODUCTION:
        if not is_migrated():
            raise CommandError("The database is not up to date. Run `cohorte migrate` first.")
        return
    home = settings.COHORTE_HOME
    # `migrate` ends by adding roles and triggers, so one that was interrupted must run again.
    unfinished = home.path / "migrating"
    with home.lock("setup"):
        if unfinished.exists() or not is_migrated():
            unfinished.touch()
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            unfinished.unlink()


def make_first_administrator() -> str | None:
    """The new administrator's password, or None where there are users already."""
    if User.objects.exists():
        return None
    password = secrets.token_urlsafe(15)
    User.objects.create_superuser(ADMINISTRATOR, password=password)
    return password
