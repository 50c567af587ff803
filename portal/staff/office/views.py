"""The office's details, territories, pages and calendar, and which revision is current."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from portal.charts.choropleth import Region, choropleth
from portal.revisions.actions import office as actions
from portal.revisions.errors import Refused
from portal.revisions.models import Version
from portal.revisions.office import identity
from portal.revisions.office.models import Announcement, OfficePage
from portal.revisions.published import releases
from portal.revisions.storing import contents
from portal.staff.language import active_language, say
from portal.staff.office import forms as office_forms
from portal.staff.shortcuts import StaffRequest, page, posted
from projections.text import ProjectionError

_TABS = {
    "staff:office": _("Identity"),
    "staff:territories": _("Territories"),
    "staff:current": _("Current revision"),
    "staff:pages": _("Pages"),
    "staff:calendar": _("Calendar"),
}


class Fit(NamedTuple):
    title: str
    found: int
    missing: list[str]
    is_drawn: bool


def details(request: StaffRequest) -> HttpResponse:
    office = identity.current()
    initial = model_to_dict(office.profile)
    form = office_forms.IdentityForm(posted(request), request.FILES or None, initial=initial)
    for name in ("name", "licence_name", "licence_url"):
        form.fields[name].widget.attrs["placeholder"] = getattr(identity.Office(), name)
    if _done(request, form, lambda: actions.save_profile(actor=request.user, **form.changes)):
        return redirect("staff:office")
    return _tab(request, "office", "details", form=form, own=office)


def territories(request: StaffRequest) -> HttpResponse:
    office = identity.current()
    initial = model_to_dict(office.profile, exclude=["outlines"])
    form = office_forms.TerritoriesForm(posted(request), request.FILES or None, initial=initial)
    if _done(request, form, lambda: actions.save_profile(actor=request.user, **form.changes)):
        return redirect("staff:territories")
    context = {"form": form, "drawing": _drawing(office), "fits": list(_fits(office))}
    return _tab(request, "territories", "territories", **context)


def _drawing(office: identity.Office) -> str:
    """Each shape with its properties, which tells what the revisions' territories must match."""
    if not (drawn := office.profile.outlines):
        return ""
    shapes = {str(place): shape for place, shape in enumerate(drawn["shapes"])}
    regions = {
        key: Region(" · ".join(shape["properties"].values())[:70], int(key) + 1)
        for key, shape in shapes.items()
    }
    outlines = {"size": drawn["size"], "departments": shapes}
    words = {"title": str(_("Map")), "language": active_language()}
    return mark_safe(choropleth(regions, decimals=0, outlines=outlines, **words))


def _fits(office: identity.Office) -> Iterator[Fit]:
    if office.atlas is None:
        return
    versions = Version.objects.select_related("revision").order_by("-revision_id", "number")
    for version in {one.revision_id: one for one in versions}.values():
        with suppress(releases.CorruptTable, ProjectionError):
            names = {one.code: one.name for one in contents.territory(version).departments}
            found = set(office.atlas.match(names).values())
            missing = [name for code, name in names.items() if code not in found]
            yield Fit(say(version.title), len(found), missing, bool(office.atlas.of(names)))


def current(request: StaffRequest) -> HttpResponse:
    chosen, leader = identity.current().profile.current, next(iter(releases.list_releases()), None)
    holds = chosen.slug if chosen and leader and chosen.slug == leader.slug else ""
    form = office_forms.CurrentForm(posted(request), initial={"slug": holds})

    def choose() -> None:
        actions.choose_current(slug=form.cleaned_data["slug"] or None, actor=request.user)

    if _done(request, form, choose):
        return redirect("staff:current")
    return _tab(request, "current", "current", form=form, leader=leader)


def pages(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    own = OfficePage() if pk is None else get_object_or_404(OfficePage, pk=pk)
    if pk and "remove" in request.POST:
        return _removed(request, "pages", lambda: actions.remove_page(page=own, actor=request.user))
    form = office_forms.PageForm(posted(request), instance=own)
    if _done(request, form, lambda: actions.save_page(page=own, actor=request.user)):
        return redirect("staff:pages", own.pk)
    saved = OfficePage.objects.filter(pk=pk).first() if pk else None
    return _tab(request, "pages", "pages", form=form, saved=saved, rows=OfficePage.objects.all())


def calendar(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    own = Announcement() if pk is None else get_object_or_404(Announcement, pk=pk)
    given: dict[str, Any] = {"announcement": own, "actor": request.user}
    if pk and "remove" in request.POST:
        return _removed(request, "calendar", lambda: actions.remove_announcement(**given))
    form = office_forms.AnnouncementForm(posted(request), instance=own)
    if _done(request, form, lambda: actions.announce(**given)):
        return redirect("staff:calendar")
    rows = Announcement.objects.order_by("-date")
    return _tab(request, "calendar", "calendar", form=form, saved=pk, rows=rows)


def _done(request: StaffRequest, form: forms.BaseForm, act: Callable[[], None]) -> bool:
    if not form.is_valid():
        return False
    try:
        act()
    except Refused as refusal:
        form.add_error(None, str(refusal))
        return False
    messages.success(request, _("It was saved."))
    return True


def _removed(request: StaffRequest, name: str, act: Callable[[], None]) -> HttpResponse:
    try:
        act()
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(f"staff:{name}")


def _tab(request: StaffRequest, name: str, template: str, **context: Any) -> HttpResponse:
    here = f"staff:{name}"
    return page(request, f"office/{template}", _TABS[here], tabs=_TABS, tab=here, **context)
