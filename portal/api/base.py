"""What every view of the API shares: the language, CORS, the rate limit and the error shape."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import resolve
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from portal.api.parameters import LANGUAGES, Parameters
from portal.api.problems import Problem, problem_for
from portal.api.throttle import AddressThrottle
from projections.text import Text

_NO_ROUTE = Text("The API has no such address. See /api/docs/.")


class PublicView(APIView):
    throttle_classes = [AddressThrottle]
    lenient = False
    asked_language: str | None = None
    language = LANGUAGES[0]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """There is no user to check, and no format to negotiate: the address names it."""
        # DRF's wrapper reaches each of Django's attributes through a failed look-up, which is slow.
        self.plain_request = plain = request._request
        if plain.method != "OPTIONS":
            self.parameters = Parameters(plain.GET.lists(), lenient=self.lenient)
            try:
                self.asked_language = self.parameters.choice("lang", LANGUAGES)
                self.language = self.asked_language or self.language
            finally:
                self.check_throttles(request)

    def options(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        preflight = {
            "Access-Control-Allow-Methods": ", ".join(self.allowed_methods),
            "Access-Control-Allow-Headers": "*",
            "Access-Control-Max-Age": "86400",
        }
        return HttpResponse(status=204, headers=preflight)

    def problem_for(self, error: Exception) -> Problem:
        return problem_for(error)

    def handle_exception(self, exc: Exception) -> HttpResponse:
        with translation.override(self.language):
            return self.problem_for(exc).response(self.language)

    def finalize_response(
        self, request: Request, response: HttpResponse, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if response.status_code in (204, 405):
            response["Allow"] = self.headers["Allow"]
        response["Access-Control-Allow-Origin"] = "*"
        response["Access-Control-Expose-Headers"] = "*"
        response["Content-Language"] = self.language
        if response.status_code not in (204, 304):
            response["Content-Length"] = len(response.content)
        return response


@extend_schema(exclude=True)
class _Missing(PublicView):
    def get(self, request: Request) -> HttpResponse:
        raise Problem(404, "not_found", _NO_ROUTE)

    post = put = patch = delete = get


@csrf_exempt
def unrouted(request: HttpRequest) -> HttpResponseBase:
    """Clients differ on the last slash, and a redirect would lose a POST: serve both spellings."""
    path = request.path_info
    match = resolve(path.removesuffix("/") if path.endswith("/") else path + "/", "portal.api.urls")
    if match.func is unrouted:
        return _Missing.as_view()(request)
    return match.func(request, *match.args, **match.kwargs)
