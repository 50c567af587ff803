import os
import warnings
from argparse import ArgumentParser
from typing import Any

from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.signals import celeryd_after_setup

from portal.celery import app
from portal.commands import CohorteCommand, importing


class Command(CohorteCommand):
    help = "Run a Celery worker, which computes runs and writes reports."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--nice", type=int, default=0, help="give way to other processes, from 0 to 19"
        )

    def handle(self, *args: Any, nice: int, **options: Any) -> None:
        # Django's checks would import every view, which a worker has no use for.
        os.environ["CELERY_SKIP_CHECKS"] = "true"
        warnings.simplefilter("ignore", SecurityWarning)  # It is about pickle, which we refuse.
        with importing():
            app.loader.import_default_modules()

        @celeryd_after_setup.connect(weak=False)
        def once_loaded(**_: object) -> None:
            # It is about the default of a setting that we set.
            warnings.simplefilter("ignore", CPendingDeprecationWarning)
            os.nice(nice)

        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", *alone])
