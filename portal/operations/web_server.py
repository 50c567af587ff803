"""Gunicorn, configured from our settings."""

from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import connections
from django.template.loader import get_template
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers import gthread

from portal import TEMPLATE_FOLDER
from portal.commands import importing
from portal.operations.cores import cores
from portal.operations.web_worker import EvenWorker
from portal.revisions.caching.cache import cache

THREADS = 4
# Each thread keeps a connection to the database, and PostgreSQL allows 100 unless told otherwise.
MOST_PROCESSES = 8
# Browsers open spare connections. Gunicorn would let each silent one hold a thread for 5 s before
# setting it aside, and has no option for that.
SILENCE_SECONDS = 0.02


class SharedLogger(Logger):
    """Sends gunicorn's own messages through Django's logging."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, bind: str) -> None:
        self.bind = bind
        super().__init__()

    def load_config(self) -> None:
        gthread.DEFAULT_WORKER_DATA_TIMEOUT = SILENCE_SECONDS
        options = {
            "bind": self.bind,
            "workers": settings.COHORTE_WEB_PROCESSES or min(cores(), MOST_PROCESSES),
            # Threads, because a browser's idle connection would hold a synchronous worker.
            "worker_class": EvenWorker,
            "threads": THREADS,
            "preload_app": True,
            "timeout": 120,
            "keepalive": 5,
            "limit_request_line": 8190,
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
            "logger_class": SharedLogger,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    @importing()
    def load(self) -> WSGIHandler:
        """Import everything once, so that the workers share it and a new one starts at once."""
        application = WSGIHandler()
        get_resolver().reverse_dict  # noqa: B018
        for template in (TEMPLATE_FOLDER / "pages").rglob("*.html"):
            get_template(template.relative_to(TEMPLATE_FOLDER).as_posix())
        cache.share_with_forks()
        connections.close_all()
        return application
