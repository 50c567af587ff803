"""The public pages of a version that is not published yet, for signed-in staff."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLResolver, include, path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from portal.pages.frame.responses import answer
from portal.pages.registry import View
from portal.pages.routes import in_both_languages, pages
from portal.pages.visits.visit import Visit
from portal.revisions.models import Version
from portal.revisions.published import releases

_NAMESPACE = "preview"


def patterns(guard: Callable[[View], View]) -> list[URLResolver]:
    """To include outside any namespace. `guard` wraps each view, as the admin's own does."""
    routes = in_both_languages(pages(), lambda view, language: guard(_previewing(view, language)))
    return [path("<int:previewed>/", include((routes, _NAMESPACE)))]


def address(version: Version, language: str = "es") -> str:
    visit = Visit(HttpRequest(), language[:2], _NAMESPACE, {"previewed": version.pk})
    return visit.path("revision", slug=version.revision.slug)


def _previewing(view: View, language: str) -> View:
    @never_cache
    @require_safe
    def serve(request: HttpRequest, previewed: int, **arguments: Any) -> HttpResponse:
        if not (request.user.is_active and request.user.is_staff):
            raise Http404
        try:
            release = releases.preview(Version.objects.select_related("revision").get(pk=previewed))
        except (Version.DoesNotExist, releases.NoSuchRelease):
            raise Http404 from None
        visit = Visit(request, language, _NAMESPACE, {"previewed": previewed}, release)
        response = answer(view, visit, **arguments)
        response["X-Robots-Tag"] = "noindex"
        return response

    return serve
