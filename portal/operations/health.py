"""What a load balancer or a monitor asks."""

import logging
from datetime import timedelta

import redis
from django.conf import settings
from django.db import Error
from django.db.models.functions import Now
from django.http import HttpRequest, JsonResponse
from redis.backoff import NoBackoff
from redis.retry import Retry

from portal.operations.installation import is_migrated
from portal.reports import jobs as reports
from portal.revisions.models import Job, WrittenReport
from portal.revisions.running import dispatch

logger = logging.getLogger(__name__)
UNCACHED = {"Cache-Control": "no-store"}


def alive(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"}, headers=UNCACHED)


def ready(request: HttpRequest) -> JsonResponse:
    """The public side needs only the database, so other trouble is told but takes no site down."""
    database, (broker, waited) = database_state(), broker_state()
    parts = {"database": database, "broker": broker}
    if database == "ok" and waited > settings.COHORTE_JOB_TIMEOUT and not work_goes_on():
        parts["queue"] = "unattended"
    trouble = "degraded" if database == "ok" else "unavailable"
    return JsonResponse(
        {"status": "ok" if set(parts.values()) == {"ok"} else trouble} | parts,
        status=200 if database == "ok" else 503,
        headers=UNCACHED,
    )


def database_state() -> str:
    try:
        return "ok" if is_migrated() else "not migrated"
    except Error as error:
        logger.error("The database does not answer: %s", error)
        return "down"


def work_goes_on() -> bool:
    """Told by the work itself: a worker that is alive need not be taking any."""
    timeout = timedelta(seconds=settings.COHORTE_JOB_TIMEOUT)
    jobs = Job.objects.filter(
        state__in=[Job.State.RUNNING, Job.State.DONE], heartbeat_at__gt=Now() - timeout
    )
    writing = WrittenReport.objects.filter(
        state=reports.State.RUNNING, heartbeat_at__gt=Now() - timeout * reports.PATIENCE
    )
    return jobs.exists() or writing.exists()


def broker_state() -> tuple[str, float]:
    """And the seconds that its oldest message has waited."""
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL,
            socket_timeout=1,
            socket_connect_timeout=1,
            retry=Retry(NoBackoff(), 0),
        ) as client:
            return "ok", dispatch.longest_wait(client)
    except redis.RedisError:
        return "down", 0
