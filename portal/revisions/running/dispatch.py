"""Tell the workers of queued jobs. A lost message costs only time: the sweep sends another."""

import json
import logging
import time
from collections.abc import Iterable

from kombu.exceptions import KombuError
from redis import Redis
from redis.exceptions import RedisError

from portal.celery import app

logger = logging.getLogger(__name__)

TASK = "cohorte.run_job"
_BROKER_ERRORS = (KombuError, RedisError, OSError)


def send(job_ids: Iterable[int], task: str = TASK) -> None:
    try:
        for job_id in job_ids:
            app.send_task(task, (job_id,), headers={"sent_at": time.time()})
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


def longest_wait(broker: Redis) -> float:
    """Seconds since the next message in the queue was sent; 0 if there is none."""
    message = broker.lindex(app.conf.task_default_queue, -1)
    if not isinstance(message, bytes | str):
        return 0
    return time.time() - json.loads(message)["headers"].get("sent_at", 0)
