"""Probes, proxies, the request log and the CSP; and a short way through for the API."""

import ipaddress
import logging
import time
from collections.abc import Callable
from contextlib import suppress

from csp.constants import HEADER
from csp.utils import build_policy
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.template.response import SimpleTemplateResponse
from django.urls import resolve
from django.utils import translation

from portal.operations import health

Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger("portal.requests")
PROBES: dict[str, Handler] = {"/healthz": health.alive, "/readyz": health.ready}
API_PREFIXES = ("/api/", "/px/")


def front_door(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        # Probes come over plain HTTP to a bare address, which the checks that follow would refuse.
        if probe := PROBES.get(request.path_info):
            return probe(request)
        if settings.COHORTE_PROXIES:
            request.META["REMOTE_ADDR"] = client_address(request, settings.COHORTE_PROXIES)
        started = time.perf_counter()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO):
            log_request(request, response, seconds=time.perf_counter() - started)
        return response

    return middleware


def client_address(request: HttpRequest, proxies: int) -> str:
    """The address that our outermost proxy saw. Entries before it are the client's own words."""
    hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    seen = bare_address(hops[-proxies]) if len(hops) >= proxies else ""
    return seen or request.META.get("REMOTE_ADDR", "")


def bare_address(hop: str) -> str:
    """Without the port, brackets or zone that some gateways add. Empty if it is no address."""
    hop = hop.strip().strip('"')
    for text in (hop, hop.rpartition(":")[0]):
        with suppress(ValueError):
            host = text.removeprefix("[").removesuffix("]").partition("%")[0]
            address = ipaddress.ip_address(host)
            return str(getattr(address, "ipv4_mapped", None) or address)
    return ""


def log_request(request: HttpRequest, response: HttpResponseBase, *, seconds: float) -> None:
    fields = {
        "method": request.method,
        "path": request.get_full_path(),
        "status": response.status_code,
        "ms": round(seconds * 1000, 1),
        "client": request.META.get("REMOTE_ADDR"),
    }
    logger.info("%(method)s %(path)s %(status)s", fields, extra=fields)


def content_security_policy(get_response: Handler) -> Handler:
    """One policy for every response. django-csp's middleware would build it again for each."""
    policy = build_policy()

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault(HEADER, policy)
        return response

    return middleware


def api_shortcut(get_response: Handler) -> Handler:
    """The API has no users, cookies or forms, so it skips the middleware that follows."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith(API_PREFIXES):
            return get_response(request)
        translation.deactivate()  # Or the thread's last request would choose the language.
        match = request.resolver_match = resolve(request.path_info)
        response = match.func(request, *match.args, **match.kwargs)
        return response.render() if isinstance(response, SimpleTemplateResponse) else response

    return middleware
