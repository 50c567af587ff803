"""The Celery application. The database is the truth about jobs, so the broker keeps no results."""

import os

from celery import Celery, signals
from django.conf import settings

from portal.broker import broker_url, tls_options

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("cohorte")
app.conf.update(
    broker_url=broker_url(settings.REDIS_URL),
    broker_use_ssl=tls_options(settings.REDIS_URL),
    # A worker waits for the broker for ever. A sender gives up at once, and the sweep sends again.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2, "max_retries": 0},
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    task_ignore_result=True,
    task_acks_late=True,
    # A worker takes a job when it has a process free, and keeps no prefetch count. Kombu frees a
    # place in that count only once Redis has taken the acknowledgement. So a full worker whose jobs
    # end while Redis is down would stay full, and, asking for nothing, never learn of the loss.
    worker_disable_prefetch=True,
    worker_prefetch_multiplier=0,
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
