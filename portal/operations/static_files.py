"""WhiteNoise compresses only what `collectstatic` gathered, and we gather nothing."""

import gzip
from functools import lru_cache
from pathlib import Path

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile

COMPRESSIBLE = (".css", ".js", ".json", ".svg", ".txt")


class CompressingWhiteNoise(WhiteNoiseMiddleware):
    @staticmethod
    def serve(static_file: StaticFile, request: HttpRequest) -> HttpResponseBase:
        plain = WhiteNoiseMiddleware.serve(static_file, request)
        if not request.path_info.endswith(COMPRESSIBLE):
            return plain
        plain["Vary"] = "Accept-Encoding"
        whole = request.method == "GET" and plain.status_code == 200
        if not whole or "gzip" not in request.headers.get("Accept-Encoding", ""):
            return plain
        with plain.file_to_stream as file:
            body = compressed(file.name)
        response = HttpResponse(body, headers=plain.headers)
        response["Content-Encoding"], response["Content-Length"] = "gzip", len(body)
        return response


@lru_cache(maxsize=256)
def compressed(path: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), mtime=0)
