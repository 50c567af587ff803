"""Look at how earlier revisions did against this one, and publish one such page."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from portal.pages import preview
from portal.pages.visits.visit import query_string
from portal.revisions import roles
from portal.revisions.actions.hindsight import publish_hindsight, withdraw_hindsight
from portal.revisions.models import Version
from portal.revisions.published import hindsight, releases
from portal.staff.shortcuts import StaffRequest, go, of_version, tab


@of_version
def last_revision(request: StaffRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        if key := request.POST.get("publish"):
            publish_hindsight(version=version, key=key, actor=request.user)
            messages.success(request, _("The page is public, among those of this revision."))
        else:
            withdraw_hindsight(version=version, actor=request.user)
            messages.success(request, _("The page is no longer public."))
        return go(version, "last_revision")
    pairs, published = [], None
    with suppress(releases.NoSuchRelease, releases.Withdrawn):
        release = releases.preview(version)
        pairs, published = hindsight.possible_pairs(release), hindsight.published_pair(release)
    address = preview.address(version, get_language() or "es") + "last-revision/"
    return tab(
        request,
        version,
        "version",
        "last_revision",
        title=_("How did the last revision do?"),
        rows=[
            (
                pair,
                hindsight.Against(pair.against).label,
                address + query_string({"pair": pair.key}),
            )
            for pair in pairs
        ],
        published=published,
        can_publish=version.state == Version.State.PUBLISHED and roles.can_approve(request.user),
    )
