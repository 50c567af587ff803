"""Django's error handlers, in the site's style. A 400 or a 500 does not read the database."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext as _

from portal.pages.frame.responses import answer, problem_page
from portal.pages.visits.problems import Problem
from portal.pages.visits.visit import ENGLISH, Visit
from portal.revisions.office.identity import Office


def _page(request: HttpRequest, status: int, message: Callable[[], str]) -> HttpResponse:
    # The query itself may be what Django refused to read.
    request.GET = QueryDict()
    language = ENGLISH if request.path_info.startswith(f"/{ENGLISH}/") else "es"
    visit = Visit(request, language)
    if status in (400, 500):
        visit.office = Office()
    return answer(lambda visit: problem_page(visit, Problem(message()), status), visit)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(request, 400, lambda: _("The request could not be understood. Check the address."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(request, 403, lambda: _("Your account does not have permission to do this."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(
        request, 404, lambda: _("Nothing is published at this address. Check its spelling.")
    )


def server_error(request: HttpRequest) -> HttpResponse:
    return _page(request, 500, lambda: _("The fault has been logged. Try again in a few minutes."))
