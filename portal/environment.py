"""Every variable that configures Cohorte, with its default and its help."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured


def switch(text: str) -> bool:
    if text.lower() in ("true", "1", "yes", "on"):
        return True
    if text.lower() in ("false", "0", "no", "off"):
        return False
    raise ValueError("true or false")


def count(text: str) -> int:
    if not text.isdecimal():
        raise ValueError("a whole number")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ValueError("a whole number above 0")
    return int(text)


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def one_of(*options: str) -> Callable[[str], str]:
    def choose(text: str) -> str:
        if text.lower() not in options:
            raise ValueError("one of " + ", ".join(options))
        return text.lower()

    return choose


def address(*schemes: str) -> Callable[[str], str]:
    def check(text: str) -> str:
        try:
            parts = urlsplit(text)
            parts.port  # noqa: B018
        except ValueError:
            raise ValueError("an address whose special characters are percent-encoded") from None
        if text and parts.scheme not in schemes:
            raise ValueError("an address that starts with " + ":// or ".join(schemes) + "://")
        return text

    return check


def redis_address(text: str) -> str:
    """Celery's manual writes `CERT_REQUIRED` where redis-py takes only `required`."""
    address("redis", "rediss", "unix")(text)
    if not all(number.isdecimal() for number in parse_qs(urlsplit(text).query).get("db", [])):
        raise ValueError("an address whose db is a whole number")
    return re.sub(r"(?<=[?&]ssl_cert_reqs=)CERT_(\w+)", lambda found: found[1].lower(), text)


def file(text: str) -> str:
    if text and not Path(text).is_file():
        raise ValueError("the path of a file")
    return text


def time_zone(text: str) -> str:
    try:
        return ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        raise ValueError("a time zone, as in Pacific/Auckland") from None


@dataclass(frozen=True)
class Variable:
    name: str
    default: str
    help: str
    parse: Callable[[str], Any] = str
    in_production: str | None = None
    """The default in production, where it differs."""

    def read(self, environ: Mapping[str, str], *, production: bool) -> Any:
        default = self.default
        if production and self.in_production is not None:
            default = self.in_production
        try:
            return self.parse(environ.get(self.name, "").strip() or default)
        except ValueError as expected:
            # The value is left out of the message, since it may hold a password.
            raise ImproperlyConfigured(f"{self.name} must be {expected}.") from None


PRODUCTION = Variable(
    "COHORTE_PRODUCTION",
    "false",
    "Requires HTTPS, a secret key, allowed hosts and the addresses of the database and Redis. "
    "True by default for `web`, `worker`, `sweep` and `portal.wsgi`.",
    switch,
)
VARIABLES = (
    PRODUCTION,
    Variable("COHORTE_HOME", "var", "The folder of local state: database and secret key."),
    Variable(
        "COHORTE_SECRET_KEY",
        "",
        "Signs sessions; 50 random characters or more. The first local start makes one.",
    ),
    Variable(
        "COHORTE_ALLOWED_HOSTS",
        "127.0.0.1,localhost",
        "The site's host names, separated by commas.",
        names,
        in_production="",
    ),
    Variable(
        "DATABASE_URL",
        "",
        "`postgres://USER:PASSWORD@HOST/NAME`. Without it, SQLite in the home folder.",
        address("postgres", "postgresql", "sqlite"),
    ),
    Variable(
        "REDIS_URL",
        "",
        "`redis://:PASSWORD@HOST:6379/0`. Without it, `serve` starts a private broker.",
        redis_address,
    ),
    Variable(
        "COHORTE_PROXIES",
        "0",
        "How many reverse proxies of yours stand in front. Their `X-Forwarded-For` and "
        "`X-Forwarded-Proto` are believed.",
        count,
        in_production="1",
    ),
    Variable("COHORTE_TIME_ZONE", "America/Montevideo", "Of release times and dates.", time_zone),
    Variable("COHORTE_OFFICE_NAME", "", "The office that publishes, on pages and in citations."),
    Variable("COHORTE_OFFICE_LOGO", "", "The path of its logo, a PNG or SVG file.", file),
    Variable("COHORTE_LICENCE_NAME", "CC BY 4.0", "The licence of the published figures."),
    Variable(
        "COHORTE_LICENCE_URL",
        "https://creativecommons.org/licenses/by/4.0/",
        "Where to read that licence.",
        address("https", "http"),
    ),
    Variable(
        "COHORTE_SINGLE_USER",
        "true",
        "Lets the last editor of a revision approve it. Refused in production.",
        switch,
        in_production="false",
    ),
    Variable(
        "COHORTE_REQUIRE_TOTP",
        "false",
        "Makes all staff sign in with a code from an authenticator app.",
        switch,
    ),
    Variable(
        "COHORTE_RATE_LIMIT",
        "0",
        "API requests a minute from one address; 0 is no limit.",
        count,
        in_production="6000",
    ),
    Variable("COHORTE_CELL_LIMIT", "5000000", "The most cells in one API response.", positive),
    Variable("COHORTE_CACHE_MB", "256", "Megabytes that a web process keeps in cache.", positive),
    Variable(
        "COHORTE_WEB_PROCESSES",
        "0",
        "Web processes on this machine; 0 is one for each core that it may use, up to 8.",
        count,
    ),
    Variable("COHORTE_WORKER_PROCESSES", "2", "Jobs that one worker computes at once.", positive),
    Variable(
        "COHORTE_JOB_TIMEOUT",
        "30",
        "Seconds without a heartbeat after which a job is given to another worker.",
        positive,
    ),
    Variable(
        "COHORTE_LOG_FORMAT",
        "text",
        "`text`, or `json` for one object a line.",
        one_of("text", "json"),
        in_production="json",
    ),
    Variable(
        "COHORTE_LOG_LEVEL",
        "warning",
        "`debug`, `info` (adds a line for each request), `warning` or `error`.",
        one_of("debug", "info", "warning", "error"),
        in_production="info",
    ),
)


def read_environment(environ: Mapping[str, str] = os.environ) -> dict[str, Any]:
    production = PRODUCTION.read(environ, production=False)
    values = {each.name: each.read(environ, production=production) for each in VARIABLES}
    if production and (problems := unfit_for_production(values)):
        raise ImproperlyConfigured("Cohorte will not start in production: " + "; ".join(problems))
    return values


def unfit_for_production(values: Mapping[str, Any]) -> list[str]:
    required = ("COHORTE_SECRET_KEY", "COHORTE_ALLOWED_HOSTS", "DATABASE_URL", "REDIS_URL")
    problems = [f"{name} is not set" for name in required if not values[name]]
    key = values["COHORTE_SECRET_KEY"]
    if key and (len(key) < 50 or len(set(key)) < 5):
        problems.append("COHORTE_SECRET_KEY needs 50 random characters or more")
    if "*" in values["COHORTE_ALLOWED_HOSTS"]:
        problems.append("COHORTE_ALLOWED_HOSTS must name the hosts, not *")
    if values["COHORTE_SINGLE_USER"]:
        problems.append("COHORTE_SINGLE_USER is for local use only")
    return problems
