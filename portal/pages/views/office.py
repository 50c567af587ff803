"""What the office says itself: its pages, calendar and attachments; and its logo and colour."""

import mimetypes

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from portal.pages.frame.responses import render
from portal.pages.visits.problems import Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.revisions.office import identity

_INERT = {"Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'; sandbox"}


def own_page(visit: Visit, page: str) -> HttpResponse:
    if page not in visit.office.pages:
        raise Missing(_("Nothing is published at this address. Check its spelling."))
    return render(visit, "own_page", {"page": visit.office.pages[page]})


def calendar(visit: Visit) -> HttpResponse:
    return render(visit, "calendar", {"coming": visit.office.coming})


def attachment(visit: Visit, slug: str, filename: str) -> HttpResponse:
    """Never with a type that a browser would open, whatever the file says it is."""
    for file in Source.asked(visit, slug).release.commentary.attachments:
        if file.filename == filename:
            headers = _INERT | {"Content-Disposition": f'attachment; filename="{file.filename}"'}
            return HttpResponse(file.read(), "application/octet-stream", headers=headers)
    raise Missing(_("This version has no such attachment."))


@require_safe
@cache_control(public=True, max_age=3600)
def logo(request: HttpRequest) -> HttpResponse:
    office = identity.current()
    if not (image := office.logo):
        raise Http404
    if office.profile.logo:
        return HttpResponse(image, "image/png", headers=_INERT)
    return HttpResponse(image, mimetypes.guess_type(settings.COHORTE_OFFICE_LOGO)[0] or "image/png")


@require_safe
@cache_control(public=True, max_age=3600)
def styles(request: HttpRequest) -> HttpResponse:
    """A file, since the pages' policy allows no style within them."""
    office = identity.current()
    rules = (
        f":root {{ --navy: {office.colour}; --link: {office.colour}; }}\n"
        f".masthead {{ border-top-color: {office.profile.colour or office.colour}; }}\n"
        ".release-bar p span { color: #fff; }\n"
    )
    return HttpResponse(rules, "text/css")
