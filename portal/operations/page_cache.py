"""Caches finished public pages. One depends on its address, the date, the office and releases."""

from functools import lru_cache

from django.db import connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import is_valid_path
from django.utils import timezone
from django.utils.cache import get_conditional_response

from portal.operations.middleware import Handler
from portal.revisions.caching.cache import NEVER_CACHED, SITE_STATE, cache
from portal.revisions.models import RELEASED, PublishedHindsight, Version
from portal.revisions.office.identity import STAMP

OVERHEAD_BYTES = 2000
_FILES = ("logo", "styles", "attachment")
_HINDSIGHT = PublishedHindsight._meta.db_table
# A released version can only be withdrawn, so every change to the public site moves a count.
# In plain SQL, since building the query would cost more than all the rest of a cached page.
RELEASES = (
    "SELECT COUNT(*), COUNT(withdrawn_at), MAX(published_at),"
    f" (SELECT COUNT(*) FROM {_HINDSIGHT}), (SELECT MAX(id) FROM {_HINDSIGHT}), {STAMP}"
    f" FROM {Version._meta.db_table} WHERE state IN {RELEASED}"
)


class PageCache:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.method != "GET" or not is_public_page(request.path_info):
            return self.get_response(request)
        address = request.build_absolute_uri()
        compressed = "gzip" in request.META.get("HTTP_ACCEPT_ENCODING", "")

        # Views may cache small lookups of their own by it.
        request.META[SITE_STATE] = state = releases_so_far()

        def render() -> tuple[HttpResponseBase, int]:
            response = self.get_response(request)
            if not can_be_shared(response):
                return response, NEVER_CACHED
            return response, len(response.getvalue()) + len(address) + OVERHEAD_BYTES

        page = cache.get_shared((self, address, compressed, timezone.localdate(), state), render)
        if not can_be_shared(page):
            return page
        copy = HttpResponse(page.getvalue(), headers=page.headers)
        copy.xframe_options_exempt = getattr(page, "xframe_options_exempt", False)
        return get_conditional_response(request, etag=copy.get("ETag"), response=copy) or copy


@lru_cache(maxsize=512)
def is_public_page(path: str) -> bool:
    match = is_valid_path(path)
    return bool(match and match.namespaces[:1] == ["pages"] and match.url_name not in _FILES)


def can_be_shared(response: HttpResponseBase) -> bool:
    personal = response.cookies or "Cookie" in response.get("Vary", "")
    return response.status_code == 200 and not response.streaming and not personal


def releases_so_far() -> tuple[object, ...]:
    with connection.cursor() as cursor:
        cursor.execute(RELEASES)
        return tuple(cursor.fetchone())
