"""WhiteNoise compresses only what `collectstatic` gathered, and we gather nothing."""

import gzip
from functools import lru_cache
from pathlib import Path

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import parse_etags
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile

from portal.compression import accepts_gzip

COMPRESSIBLE = (".css", ".js", ".json", ".svg", ".txt")


class CompressingWhiteNoise(WhiteNoiseMiddleware):
    @staticmethod
    def serve(static_file: StaticFile, request: HttpRequest) -> HttpResponseBase:
        settle_conditions(request, static_file.etag)
        response = WhiteNoiseMiddleware.serve(static_file, request)
        if not request.path_info.endswith(COMPRESSIBLE):
            return response
        response["Vary"] = "Accept-Encoding"
        if response.status_code not in (200, 304) or not accepts_gzip(request):
            return response
        # Other bytes than the file's may not have its strong tag, or ranges of both would mix.
        response["ETag"] = f"W/{static_file.etag}"
        if response.status_code == 304:
            return response
        if request.method == "GET":
            response.file_to_stream.close()
        body = compressed(static_file.get_path_and_headers({})[0], static_file.etag)
        small = HttpResponse(body if request.method == "GET" else b"", headers=response.headers)
        small["Content-Encoding"], small["Content-Length"] = "gzip", len(body)
        return small


def settle_conditions(request: HttpRequest, etag: str) -> None:
    """WhiteNoise knows no lists of tags, no weak tags and no If-Range."""
    if {etag, f"W/{etag}", "*"}.intersection(
        parse_etags(request.META.get("HTTP_IF_NONE_MATCH", ""))
    ):
        request.META["HTTP_IF_NONE_MATCH"] = etag
    if request.META.get("HTTP_IF_RANGE", etag) != etag:
        request.META.pop("HTTP_RANGE", None)


@lru_cache(maxsize=256)
def compressed(path: str, etag: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), mtime=0)
