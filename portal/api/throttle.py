"""A limit on requests a minute, counted in Redis. While Redis is down, everyone is let in."""

import ipaddress
import logging
import time
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

WINDOW_SECONDS = 60

_TIMEOUT_SECONDS = 0.25
_REST_SECONDS = 5
"""How long a Redis that failed is left alone, so that requests do not each wait for it."""

logger = logging.getLogger(__name__)


class Counter:
    def __init__(self, url: str) -> None:
        self._resting_until = 0.0
        self._redis = redis.from_url(
            url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )

    def count(self, client: str) -> tuple[int, int]:
        """The client's requests in its current minute, and the seconds left of that minute."""
        if time.monotonic() < self._resting_until:
            return 0, 0
        key = f"cohorte:requests:{client}"
        try:
            commands = self._redis.pipeline()
            commands.set(key, 0, ex=WINDOW_SECONDS, nx=True)
            commands.incr(key)
            commands.ttl(key)
            _, requests, seconds = commands.execute()
        except (redis.RedisError, OSError) as error:
            self._resting_until = time.monotonic() + _REST_SECONDS
            logger.warning("The rate limit is off until Redis answers: %s", error)
            return 0, 0
        return requests, seconds


counter_at = cache(Counter)


def client_of(address: str) -> str:
    """One IPv6 subscriber has a whole /64."""
    try:
        ip = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(ip.ipv4_mapped or ipaddress.IPv6Network((int(ip), 64), strict=False))


class AddressThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        if not settings.COHORTE_RATE_LIMIT:
            return True
        client = client_of(request.META.get("REMOTE_ADDR", ""))
        requests, self._seconds = counter_at(settings.REDIS_URL).count(client)
        return requests <= settings.COHORTE_RATE_LIMIT

    def wait(self) -> int:
        return self._seconds + 1
