"""What every public view shares: its language, its frame, and a helpful page when it fails."""

import logging
from functools import partial, wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page, require_safe

from portal.pages.frame import navigation, sharing
from portal.pages.registry import View
from portal.pages.visits.language import say
from portal.pages.visits.office import speaking_as
from portal.pages.visits.problems import Link, Problem
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.revisions.published.releases import CorruptTable, Release, Withdrawn
from portal.tables.selection import SelectionError

logger = logging.getLogger(__name__)


def render(
    visit: Visit,
    template: str,
    context: dict[str, Any],
    *,
    source: Source | None = None,
    status: int = 200,
) -> HttpResponse:
    # Without the request, so that nothing reads the session and a page is the same for everyone.
    whole = navigation.frame(visit, source) | context
    if status == 200:
        if visit.instead:
            return visit.instead(whole)
        whole |= sharing.offer(visit, whole)
    return HttpResponse(render_to_string(f"pages/{template}.html", whole), status=status)


def problem_page(visit: Visit, problem: Problem, status: int | None = None) -> HttpResponse:
    status = status or problem.status
    headings = {
        400: _("We cannot show what this address asks for"),
        403: _("This page is not open to you"),
        404: _("Page not found"),
        500: _("Something failed on our side"),
    }
    context = {"problem": problem, "heading": headings[status], "status": status}
    return render(visit, "problem", context, status=status)


def answer(view: View, visit: Visit, **arguments: Any) -> HttpResponse:
    with translation.override(visit.language), speaking_as(visit.office):
        response = _attempt(view, visit, arguments)
    response["Content-Language"] = visit.language
    return response


def _attempt(view: View, visit: Visit, arguments: dict[str, Any]) -> HttpResponse:
    try:
        return view(visit, **arguments)
    except (Problem, SelectionError) as error:
        problem = error if isinstance(error, Problem) else Problem(say(error.text))
        if problem.status == 400 and not problem.links:
            plain = visit.here(**dict.fromkeys(visit.query))
            problem.links = [Link(_("Open this page with its usual choices"), plain)]
        return problem_page(visit, problem)
    except Withdrawn as withdrawal:
        return _withdrawn(visit, withdrawal.release)
    except CorruptTable:
        logger.exception("A published table failed its checksum: %s", visit.request.path)
        message = _(
            "A stored table no longer matches the checksum with which it was published, so its "
            "figures are not shown. The fault has been logged, and other tables may still open."
        )
        return problem_page(visit, Problem(message), 500)


def _withdrawn(visit: Visit, release: Release) -> HttpResponse:
    context = {
        "release": release,
        "is_example": release.is_example,
        "versions": navigation.versions(visit, release),
    }
    return render(visit, "withdrawn", context, status=410)


def as_image(page: View) -> View:
    def view(visit: Visit, chart: str, image: str, **arguments: Any) -> HttpResponse:
        visit.instead = partial(sharing.image, visit, chart=chart, form=image)
        return page(visit, **arguments)

    return view


def as_embed(page: View) -> View:
    """The only answers that another site may frame."""

    def view(visit: Visit, chart: str, **arguments: Any) -> HttpResponse:
        visit.instead = partial(sharing.embed, visit, chart=chart)
        try:
            response = page(visit, **arguments)
        except Withdrawn as withdrawal:
            origin = Source.of(visit, withdrawal.release, pinned=True).url("revision")
            response = render(visit, "embed", {"origin": origin}, status=410)
        return sharing.allow_framing(response) if response.status_code != 400 else response

    return view


def public(view: View, language: str) -> View:
    @csrf_exempt
    @require_safe
    @gzip_page
    @conditional_page
    @wraps(view)
    def serve(request: HttpRequest, **arguments: Any) -> HttpResponse:
        response = answer(view, Visit(request, language), **arguments)
        # Checked by ETag each time, so that a release or a withdrawal shows at once.
        patch_cache_control(response, no_cache=True)
        return response

    return serve
