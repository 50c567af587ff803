"""What a load balancer or a monitor asks."""

import logging
from functools import cache

import redis
from django.conf import settings
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)
UNCACHED = {"Cache-Control": "no-store"}


def alive(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"}, headers=UNCACHED)


def ready(request: HttpRequest) -> JsonResponse:
    """The public side needs only the database, so a lost broker is told but takes no site down."""
    database, broker = database_state(), broker_state()
    status = "unavailable" if database != "ok" else "ok" if broker == "ok" else "degraded"
    return JsonResponse(
        {"status": status, "database": database, "broker": broker},
        status=200 if database == "ok" else 503,
        headers=UNCACHED,
    )


def database_state() -> str:
    try:
        return "ok" if is_migrated() else "not migrated"
    except Error as error:
        logger.error("The database does not answer: %s", error)
        return "down"


def is_migrated() -> bool:
    return known_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


@cache
def known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.leaf_nodes())


def broker_state() -> str:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL,
            socket_timeout=1,
            socket_connect_timeout=1,
            retry=Retry(NoBackoff(), 0),
        ) as client:
            client.ping()
    except redis.RedisError:
        return "down"
    return "ok"
