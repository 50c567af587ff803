"""The pages that the public site and the preview share, in both languages."""

from collections.abc import Callable, Sequence

from django.urls import URLPattern, URLResolver, include, path

from portal.pages.builder import view as builder
from portal.pages.frame.responses import View, as_embed, as_image
from portal.pages.frame.sharing import PAGES_WITH_CHARTS
from portal.pages.views import (
    areas,
    compare,
    department,
    last_revision,
    lists,
    office,
    outlook,
    overview,
    school_age,
    uncertainty,
)
from portal.pages.visits.visit import ENGLISH

Route = tuple[str, View, str]
_REVISION = "revisions/<slug:slug>/"

PAGES: tuple[Route, ...] = (
    ("", overview.home, "home"),
    ("revisions/", lists.revisions, "revisions"),
    ("definitions/", lists.definitions, "definitions"),
    ("calendar/", office.calendar, "calendar"),
    ("pages/<slug:page>/", office.own_page, "page"),
    ("compare/", compare.compare, "compare"),
    (_REVISION, overview.revision, "revision"),
    (_REVISION + "departments/", department.departments, "departments"),
    (_REVISION + "departments/<path:code>/", department.department, "department"),
    (_REVISION + "tables/", lists.tables, "tables"),
    (_REVISION + "tables/<slug:table>/", builder.show, "table"),
    (_REVISION + "tables/<slug:table>/choose/", builder.choose, "choose"),
    (_REVISION + "scenarios/", outlook.scenarios, "scenarios"),
    (_REVISION + "uncertainty/", uncertainty.uncertainty, "uncertainty"),
    (_REVISION + "last-revision/", last_revision.last_revision, "last-revision"),
    (_REVISION + "school-age/", school_age.school_age, "school-age"),
    (_REVISION + "areas/", areas.areas, "areas"),
)
FILES: tuple[Route, ...] = (
    ("compare/data.<str:format>", compare.compare_file, "compare-file"),
    (_REVISION + "attachments/<str:filename>", office.attachment, "attachment"),
    (_REVISION + "departments.<str:format>", department.departments_file, "departments-file"),
    (_REVISION + "scenarios.<str:format>", outlook.scenarios_file, "scenarios-file"),
    (_REVISION + "last-revision.<str:format>", last_revision.errors_file, "last-revision-file"),
    (_REVISION + "school-age.<str:format>", school_age.change_file, "school-age-file"),
)
"""Only the public site has these: nothing unpublished is downloaded."""
CHARTS: tuple[Route, ...] = tuple(
    shared
    for route, view, name in PAGES
    if name in PAGES_WITH_CHARTS
    for shared in (
        (f"charts/{route}<slug:chart>.<str:image>", as_image(view), f"{name}-image"),
        (f"embed/{route}<slug:chart>/", as_embed(view), f"{name}-embed"),
    )
)
"""Likewise."""


def in_both_languages(
    routes: Sequence[Route], serve: Callable[[View, str], View]
) -> list[URLPattern | URLResolver]:
    """Spanish at the root and English under /en/, so that an address always shows the same."""

    def patterns(language: str) -> list[URLPattern]:
        return [path(route, serve(view, language), name=name) for route, view, name in routes]

    return [*patterns("es"), path(f"{ENGLISH}/", include((patterns(ENGLISH), ENGLISH)))]
