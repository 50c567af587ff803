"""What the staff's views share."""

from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _

from portal.revisions import roles
from portal.revisions.errors import Refused
from portal.revisions.models import Version
from portal.staff.site import site
from portal.staff.templatetags.staff import at
from portal.staff.versions import history
from portal.staff.versions.next_step import next_step

TABS = {
    "version": _("Summary"),
    "inputs": _("Inputs"),
    "workbench": _("Workbench"),
    "hypotheses": _("Hypotheses"),
    "scenarios": _("Scenarios"),
    "run": _("Run"),
    "review": _("Results"),
    "compare": _("Compare"),
    "texts": _("Texts"),
    "report": _("Report"),
    "history": _("History"),
}


class StaffRequest(HttpRequest):
    """One that has passed the site's guard."""

    user: User


def of_version(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Fetch the version. A refusal that the view has no form to show in becomes a message."""

    @wraps(view)
    def fetching(request: StaffRequest, slug: str, number: int, **more: Any) -> HttpResponse:
        versions = Version.objects.select_related("revision")
        version = get_object_or_404(versions, revision__slug=slug, number=number)
        try:
            return view(request, version, **more)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return go(version, "version")

    return fetching


def go(version: Version, name: str, *more: object) -> HttpResponse:
    return redirect(at(version, name, *more))


def page(request: StaffRequest, template: str, title: Any, **context: Any) -> HttpResponse:
    context = site.each_context(request) | {"title": title} | context
    return render(request, f"staff/{template}.html", context)


def tab(
    request: StaffRequest, version: Version, name: str, template: str = "", /, **context: Any
) -> HttpResponse:
    """A page under one of a version's tabs."""
    here = at(version, name) if name == "review" else request.path
    shared = {
        "title": TABS[name],
        "version": version,
        "tabs": TABS,
        "tab": name,
        # Left for the template to call: it may rehearse a run, and not every page shows it.
        "next": cache(partial(next_step, version, request.user, here=here)),
        "setback": history.setback(version),
        "editable": version.state == Version.State.DRAFT and roles.can_edit(request.user),
    }
    return page(request, template or name, **shared | context)


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def edition_seen(request: HttpRequest) -> int:
    """The edition with which the form was drawn. Without one, any change since counts."""
    typed = request.POST.get("edition", "")
    return int(typed) if typed.isdecimal() and len(typed) < 10 else 0


def download(data: bytes, filename: str) -> HttpResponse:
    """Never with a type that a browser would open: people's files may hold anything."""
    disposition = content_disposition_header(True, "".join(filter(str.isprintable, filename)))
    headers = {"Content-Disposition": disposition}
    return HttpResponse(data, content_type="application/octet-stream", headers=headers)
