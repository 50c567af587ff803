"""A waiting file's grid, where its reading is corrected."""

from django.http import HttpResponse
from django.shortcuts import render

from portal.revisions.actions.common import require_editor
from portal.revisions.models import Version
from portal.staff.inputs import grid, uploads
from portal.staff.inputs.views import after_saving
from portal.staff.models import Upload
from portal.staff.shortcuts import StaffRequest, go, of_version, tab
from projections.catalogue.registry import INPUT_KINDS


@of_version
def upload_grid(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    require_editor(request.user)
    mine = Upload.objects.filter(version=version, user=request.user, kind__in=list(INPUT_KINDS))
    if "discard" in request.POST:
        mine.filter(pk=pk).delete()
    upload = mine.filter(pk=pk).first()
    if upload is None or not upload.data:
        return go(version, "inputs")
    grid.take_corrections(upload, request.POST)
    if "save" in request.POST:
        if uploads.attempt(upload):
            return after_saving(request, version, upload)
        if "refusal" in upload.obstacle:
            return go(version, "inputs")
    trial = grid.try_out(upload, request.POST.get("sheet", ""))
    if "part" in request.POST:
        return render(request, "staff/grid/reading.html", {"upload": upload, "trial": trial})
    return tab(
        request, version, "inputs", "grid/page", title=upload.filename, upload=upload, trial=trial
    )
