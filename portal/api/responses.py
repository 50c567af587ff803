"""Validators, caching and compression."""

import gzip
import hashlib
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from pathlib import Path
from urllib.parse import quote

from django.http import HttpRequest, HttpResponse, HttpResponseNotModified
from django.utils.http import parse_etags

import portal
import projections
from portal.compression import accepts_gzip
from portal.revisions.caching import cache as shared
from portal.tables.download import Download
from portal.tables.provenance import EXAMPLE, Provenance
from portal.tables.writers.columns import json_text

LATEST = "public, max-age=60, must-revalidate"
# A version's figures never change, but it can be withdrawn: so a day, and never `immutable`.
PINNED = "public, max-age=86400, s-maxage=3600, must-revalidate"

_SMALLEST_TO_COMPRESS = 1024
_OVERHEAD_BYTES = 1000


def json_response(request: HttpRequest, document: object, *, pinned: bool = False) -> HttpResponse:
    body = json_text(document).encode()
    return respond(request, lambda: body, "application/json", identity=body, pinned=pinned)


def about_source(provenance: Provenance) -> dict[str, str]:
    return {
        "Cohorte-Revision": provenance.slug,
        "Cohorte-Version": str(provenance.number),
        "Cohorte-Scenario": provenance.scenario,
        "Cohorte-Example": "true" if provenance.is_example else "false",
        "Link": f'<{_in_ascii(provenance.licence_url, ":/?&=%#")}>; rel="license"',
    }


def about_figures(download: Download) -> dict[str, str]:
    """What tidy CSV has no room to say. Words are percent-encoded, as headers are ASCII."""
    cube, why_empty = download.selection.cube, download.selection.why_empty
    facts = {
        "Cohorte-Last-Estimate": cube.last_estimate,
        "Cohorte-Period": cube.period and download.say(cube.period),
        "Cohorte-Empty": why_empty and download.say(why_empty),
        "Cohorte-Notice": download.provenance.is_example and download.say(EXAMPLE),
    }
    return {name: _in_ascii(str(fact), " ,:()") for name, fact in facts.items() if fact}


@lru_cache(maxsize=256)
def _in_ascii(words: str, safe: str) -> str:
    return quote(words, safe=safe)


def respond(
    request: HttpRequest,
    write: Callable[[], bytes],
    content_type: str,
    *,
    identity: bytes,
    pinned: bool,
    headers: Mapping[str, str] | None = None,
    cached: bool = False,
) -> HttpResponse:
    """`cached` is for files that are costly to write."""
    tag = f'"{hashlib.sha256(identity).hexdigest()[:32]}"'
    # Weak, since the same figures go out compressed or not.
    caching = {
        "ETag": "W/" + tag,
        "Cache-Control": PINNED if pinned else LATEST,
        "Vary": "Accept-Encoding",
    }
    held = parse_etags(request.META.get("HTTP_IF_NONE_MATCH", ""))
    if request.method == "POST":
        caching = {"Cache-Control": "no-store"}
    elif {tag, "W/" + tag, "*"}.intersection(held):
        return HttpResponseNotModified(headers=caching)
    may_compress = content_type.startswith(("text/", "application/json")) and accepts_gzip(request)
    encode = partial(_encoded, write, may_compress)
    # The ETag of a POST does not cover its body.
    is_cached = cached and request.method != "POST"
    body, encoding = (
        shared.cache.get_shared(("file", tag, may_compress), encode) if is_cached else encode()[0]
    )
    return HttpResponse(body, content_type, headers=caching | dict(headers or {}) | encoding)


def _encoded(
    write: Callable[[], bytes], may_compress: bool
) -> tuple[tuple[bytes, dict[str, str]], int]:
    """The body with its headers, and its size."""
    body, headers = write(), {}
    if may_compress and len(body) >= _SMALLEST_TO_COMPRESS:
        # Digits barely compress further at higher levels, which take several times as long.
        body, headers = gzip.compress(body, 1, mtime=0), {"Content-Encoding": "gzip"}
    return (body, headers), len(body) + _OVERHEAD_BYTES


@cache
def code_checksum() -> str:
    """An upgrade may change how a file is written, and must then change its ETag."""
    home = Path(portal.__file__).parent
    digest = hashlib.sha256()
    for folder in (
        home / "api",
        home / "tables",
        home / "locale",
        Path(projections.__file__).parent,
    ):
        for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.mo")]):
            digest.update(path.read_bytes())
    return digest.hexdigest()
