"""The OpenAPI description, and the page that shows it."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.views.decorators.http import require_safe
from drf_spectacular.generators import EndpointEnumerator, SchemaGenerator
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from portal.api.base import PublicView
from portal.api.responses import json_response


class _Endpoints(EndpointEnumerator):
    def should_include_endpoint(self, path: str, callback: Any) -> bool:
        """DRF would take `data.{format}` for a duplicate of another route, and leave it out."""
        return super().should_include_endpoint(path.removesuffix(".{format}"), callback)


class _Generator(SchemaGenerator):
    endpoint_inspector_cls = _Endpoints


@cache
def description() -> dict[str, Any]:
    with translation.override("en"):
        return _Generator(urlconf="portal.api.urls").get_schema(public=True)


@extend_schema(exclude=True)
class OpenApi(PublicView):
    def get(self, request: Request) -> HttpResponse:
        self.parameters.finish()
        return json_response(request, description())


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
