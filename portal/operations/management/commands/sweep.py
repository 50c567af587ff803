import logging
from typing import Any

from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from portal.commands import CohorteCommand
from portal.processes.signals import Stop
from portal.reports import jobs as reports
from portal.revisions.running.sweep import sweep

logger = logging.getLogger("portal.sweep")
INTERVAL_SECONDS = 2


class Command(CohorteCommand):
    help = "Keep releasing the revisions that are due, and queueing lost jobs and missing reports."

    def handle(self, *args: Any, **options: Any) -> None:
        stop = Stop()
        while not stop.asked:
            try:
                close_old_connections()
                sweep()
                reports.sweep()
            except DatabaseError as error:
                logger.error("The sweep cannot use the database: %s", error)
                connection.close()
            except Exception:
                logger.exception("The sweep failed, and will try again.")
            stop.wait(INTERVAL_SECONDS)
