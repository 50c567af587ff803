"""The Celery application. The database is the truth about jobs, so the broker keeps no results."""

import os

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")


def broker_url(redis_url: str) -> str:
    """Kombu spells a socket's address differently from redis-py."""
    if redis_url.startswith("unix://"):
        return "redis+socket" + redis_url.removeprefix("unix").replace("?db=", "?virtual_host=")
    return redis_url


app = Celery("cohorte")
app.conf.update(
    broker_url=broker_url(settings.REDIS_URL),
    # A worker waits for the broker for ever. A sender gives up at once, and the sweep sends again.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2, "max_retries": 0},
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    task_ignore_result=True,
    # Acknowledged only when done, so that a busy worker reserves nothing that an idle one could do.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_concurrency=settings.COHORTE_WORKER_PROCESSES,
    worker_max_memory_per_child=1_000_000,
    worker_enable_remote_control=False,
    worker_proc_alive_timeout=60,
)
app.autodiscover_tasks(["portal.revisions", "portal.reports"])


@signals.setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
