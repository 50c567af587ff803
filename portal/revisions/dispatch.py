"""Tell the workers of queued jobs. A lost message costs only time: the sweep sends another."""

import logging
from collections.abc import Iterable

from kombu.exceptions import KombuError
from redis.exceptions import RedisError

from portal.celery import app

logger = logging.getLogger(__name__)

TASK = "cohorte.run_job"
_BROKER_ERRORS = (KombuError, RedisError, OSError)


def send(job_ids: Iterable[int], task: str = TASK) -> None:
    try:
        for job_id in job_ids:
            app.send_task(task, (job_id,))
    except _BROKER_ERRORS as error:
        logger.warning("The broker cannot be reached, so the run waits: %s", error)


def queue_is_empty() -> bool:
    """False too when the broker is down."""
    try:
        with app.connection_for_write() as connection:
            queue = app.amqp.queues[app.conf.task_default_queue]
            return queue(connection.default_channel).queue_declare().message_count == 0
    except _BROKER_ERRORS as error:
        logger.warning("The broker cannot be reached, so runs wait: %s", error)
        return False
