"""A real broker, worker, sweep and web server on the tests' own database, SQLite or PostgreSQL."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection
from django.utils import translation

from portal.celery import app
from tests.faults.traps import Trap
from tests.stack import Services

JOB_TIMEOUT = 3


class Site(Services):
    def __init__(self, folder):
        name = connection.settings_dict["NAME"]
        url = f"sqlite:///{name}"
        if connection.vendor == "postgresql":
            server = urlsplit(os.environ["DATABASE_URL"])
            url = f"{server.scheme}://{server.netloc}/{name}?{server.query}"
        self.traps = folder / "traps"
        super().__init__(
            folder,
            DATABASE_URL=url,
            COHORTE_HOME=settings.COHORTE_HOME.path,
            COHORTE_JOB_TIMEOUT=JOB_TIMEOUT,
            COHORTE_WEB_PROCESSES=1,
            COHORTE_WORKER_PROCESSES=2,
            TRAPS=self.traps,
        )
        # This process's own home, so that its actions speak to the same broker.
        self.home = settings.COHORTE_HOME

    def migrated(self):
        """The tests' own database is migrated already."""
        return self

    def up(self, *names):
        for name in names:
            if name not in self._running:
                rig = {"DJANGO_SETTINGS_MODULE": "tests.faults.rigged_settings"}
                self.start(name, **(rig if name in ("worker", "sweep") else {}))

    def down(self, *names):
        self.kill(*(name for name in names if name in self._running))

    def trap(self, name):
        return Trap(self.traps, name)


@pytest.fixture(scope="module")
def services(django_db_setup, tmp_path_factory):
    with Site(tmp_path_factory.mktemp("faults")) as site:
        yield site
    app.pool.force_close_all(close_pool=False)
    app.pool.setup()  # Closing empties the pool, and the next sender would wait on it for ever.


@pytest.fixture
def site(services, transactional_db):
    """Processes stay up from test to test, since starting them takes most of the time."""
    services.traps.mkdir()
    with translation.override("en"):
        yield services
    shutil.rmtree(services.traps)
