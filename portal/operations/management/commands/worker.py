import os
import warnings
from typing import Any

from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from django.core.management.base import BaseCommand

from portal.celery import app


class Command(BaseCommand):
    help = "Run a Celery worker, which computes revisions."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        # Django's checks would import every view, which a worker has no use for.
        os.environ["CELERY_SKIP_CHECKS"] = "true"
        # One is about pickle as root and one about a default; we use neither.
        for category in (SecurityWarning, CPendingDeprecationWarning):
            warnings.simplefilter("ignore", category)
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", *alone])
