"""REDIS_URL is written as redis-py reads it. Kombu, under Celery, reads addresses otherwise."""

from typing import Any
from urllib.parse import quote, urlsplit

from redis.connection import parse_url


def broker_url(redis_url: str) -> str:
    """Without the query, whose options Kombu would take for arguments of its own."""
    parts, given = urlsplit(redis_url), parse_url(redis_url)
    user, password = (quote(given.get(key, ""), safe="") for key in ("username", "password"))
    who, database = f"{user}:{password}@" if user or password else "", given.get("db", 0)
    if parts.scheme == "unix":
        return f"redis+socket://{who}{parts.path}?virtual_host={database}"
    return f"{parts.scheme}://{who}{parts.netloc.rpartition('@')[2]}/{database}"


def tls_options(redis_url: str) -> dict[str, Any] | None:
    """Unless it is told to, Kombu does not verify a certificate."""
    if urlsplit(redis_url).scheme != "rediss":
        return None
    given = {key: value for key, value in parse_url(redis_url).items() if key.startswith("ssl_")}
    return {"ssl_cert_reqs": "required", "ssl_check_hostname": True} | given
