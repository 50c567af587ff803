"""The pages that the public site and the preview share, in both languages."""

from collections.abc import Callable, Iterator, Sequence

from django.urls import URLPattern, URLResolver, include, path

from portal.pages import registry
from portal.pages.frame.responses import as_embed, as_image
from portal.pages.registry import Page, View
from portal.pages.views import compare, lists, office, overview
from portal.pages.visits.visit import ENGLISH

Route = tuple[str, View, str]
_REVISION = "revisions/<slug:slug>/"
_COMPARE = ("compare/", compare.compare, "compare")


def _route(page: Page) -> Route:
    return _REVISION + (f"{page.name}/" if page.path is None else page.path), page.view, page.name


def pages() -> list[Route]:
    return [
        ("", overview.home, "home"),
        ("revisions/", lists.revisions, "revisions"),
        ("definitions/", lists.definitions, "definitions"),
        ("calendar/", office.calendar, "calendar"),
        ("pages/<slug:page>/", office.own_page, "page"),
        _COMPARE,
        *map(_route, registry.pages().values()),
    ]


def downloads() -> Iterator[Route]:
    """Files and charts. Only the public site has these: nothing unpublished is downloaded."""
    yield "compare/data.<str:format>", compare.compare_file, "compare-file"
    yield _REVISION + "attachments/<str:filename>", office.attachment, "attachment"
    own = registry.pages().values()
    for page in own:
        if page.download:
            yield f"{_REVISION}{page.name}.<str:format>", page.download, f"{page.name}-file"
    for route, view, name in (_COMPARE, *(_route(page) for page in own if page.has_charts)):
        yield f"charts/{route}<slug:chart>.<str:image>", as_image(view), f"{name}-image"
        yield f"embed/{route}<slug:chart>/", as_embed(view), f"{name}-embed"


def in_both_languages(
    routes: Sequence[Route], serve: Callable[[View, str], View]
) -> list[URLPattern | URLResolver]:
    """Spanish at the root and English under /en/, so that an address always shows the same."""

    def patterns(language: str) -> list[URLPattern]:
        return [path(route, serve(view, language), name=name) for route, view, name in routes]

    return [*patterns("es"), path(f"{ENGLISH}/", include((patterns(ENGLISH), ENGLISH)))]
