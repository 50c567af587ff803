"""What goes out with a version besides its figures."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from portal.revisions.actions import commentary, common
from portal.revisions.errors import Refused
from portal.revisions.models import Version
from portal.revisions.published.commentary import Commentary
from portal.revisions.storing import blobs
from portal.staff.shortcuts import StaffRequest, download, edition_seen, go, of_version, tab
from portal.staff.texts.forms import AttachmentForm, TextsForm


@of_version
def texts(request: StaffRequest, version: Version) -> HttpResponse:
    sent = request.POST
    own: dict[str, Any] = {"version": version, "actor": request.user}
    if "detach" in sent:
        commentary.detach(filename=common.printable(sent["detach"]), **own)
        return go(version, "texts")
    form = TextsForm(sent if "save" in sent else None, version)
    upload = AttachmentForm(sent, request.FILES) if "attach" in sent else AttachmentForm()
    try:
        if form.is_valid():
            commentary.save_texts(edition=edition_seen(request), **form.changes, **own)
            messages.success(request, _("The texts were saved."))
            return go(version, "texts")
        if upload.is_valid():
            typed = dict(upload.cleaned_data)
            commentary.attach(**typed.pop("file"), **typed, **own)
            return go(version, "texts")
    except Refused as refusal:
        (form if form.is_bound else upload).add_error(None, str(refusal))
    return tab(request, version, "texts", form=form, upload=upload, said=Commentary.of(version))


@of_version
def attachment(request: StaffRequest, version: Version, filename: str) -> HttpResponse:
    found = get_object_or_404(version.attachments, filename=common.printable(filename))
    return download(blobs.fetch(found.blob_id), found.filename)
