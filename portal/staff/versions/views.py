"""Start a revision, see where it stands, read its history, and export it."""

import io
import tempfile
import zipfile
from pathlib import Path

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.intake.problems import IntakeError
from portal.revisions import actions, roles, status
from portal.revisions.models import AuditEvent, Version
from portal.revisions.storing import contents
from portal.revisions.storing.exporting import export_folder
from portal.staff.inputs import uploads
from portal.staff.models import Upload
from portal.staff.shortcuts import StaffRequest, download, go, of_version, page, posted, tab
from portal.staff.versions import forms, history
from projections.setting_errors import SettingsError

_JOURNEY = (
    Version.State.DRAFT,
    Version.State.IN_REVIEW,
    Version.State.APPROVED,
    Version.State.PUBLISHED,
)


def _editors_only(request: StaffRequest) -> None:
    if not roles.can_edit(request.user):
        raise PermissionDenied


def create(request: StaffRequest) -> HttpResponse:
    _editors_only(request)
    form = forms.NewRevisionForm(posted(request))
    if form.is_valid():
        slug = form.cleaned_data["slug"]
        try:
            version = actions.create_revision(slug=slug, settings=form.settings, actor=request.user)
        except actions.Refused as refusal:
            form.add_error("slug", str(refusal))
        except SettingsError as error:
            form.add_problems(error)
        else:
            return go(version, "inputs")
    sources = Version.objects.select_related("revision").order_by("revision__slug", "number")
    latest = {version.revision_id: version for version in sources}
    return page(request, "create", _("New revision"), form=form, sources=latest.values())


def import_figures(request: StaffRequest) -> HttpResponse:
    _editors_only(request)
    form = forms.ImportForm(posted(request), request.FILES or None)
    upload = _file_to_import(request)
    if form.is_valid() and upload is None:
        form.add_error("file", _("Choose a file first."))
    elif upload and form.is_valid() and (version := _imported(request, form, upload)):
        messages.success(request, _("The file was read. Its tables are being made."))
        return go(version, "run")
    if upload:
        upload.save()
    return page(request, "import", _("Import finished figures"), form=form, upload=upload)


def _file_to_import(request: StaffRequest) -> Upload | None:
    """The file just sent, or else the one that the form was showing questions about."""
    if files := request.FILES.getlist("file"):
        return uploads.new_upload(files[0], request.user, None, kind="population")
    waiting = request.POST.get("upload", "")
    mine = Upload.objects.filter(user=request.user, version=None)
    upload = mine.filter(pk=waiting).first() if waiting.isdecimal() else None
    if upload:
        uploads.take_answers(upload, request.POST)
    return upload


def _imported(request: StaffRequest, form: forms.ImportForm, upload: Upload) -> Version | None:
    if upload.obstacle and not upload.data:
        return None
    typed = {name: value for name, value in form.cleaned_data.items() if name != "file"}
    file = {"filename": upload.filename, "data": bytes(upload.data), "choices": upload.choices}
    try:
        version = actions.import_published(actor=request.user, **typed, **file)
    except IntakeError as error:
        upload.obstacle = uploads.obstacle_of(error)
    except actions.Refused as refusal:
        upload.obstacle = {}
        form.add_error(None, str(refusal))
    else:
        Upload.objects.filter(pk=upload.pk).delete()
        return version
    return None


@of_version
def summary(request: StaffRequest, version: Version) -> HttpResponse:
    settings, results = contents.settings_of(version), status.results(version)
    reached = _JOURNEY.index(version.state) if version.state in _JOURNEY else len(_JOURNEY)
    return tab(
        request,
        version,
        "version",
        settings=settings,
        journey=[(state.label, place - reached) for place, state in enumerate(_JOURNEY)],
        scenarios=[settings.scenario_label(name) for name in settings.scenario_names],
        analyses=list(dict.fromkeys(item.analysis.label for item in status.checklist(version))),
        results=results,
        stale=status.is_stale(version, results),
        others=version.revision.versions.exclude(pk=version.pk).order_by("-number"),
    )


@of_version
def version_history(request: StaffRequest, version: Version) -> HttpResponse:
    events = AuditEvent.objects.filter(slug=version.revision.slug).order_by("-pk")
    return tab(request, version, "history", events=[(e, history.details(e)) for e in events])


@of_version
def export(request: StaffRequest, version: Version) -> HttpResponse:
    """The folder that `load` takes, zipped."""
    name = f"{version.revision.slug}-v{version.number}"
    out = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as work,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as z,
    ):
        export_folder(Path(work, name), version)
        for file in sorted(filter(Path.is_file, Path(work).rglob("*"))):
            z.write(file, file.relative_to(work))
    return download(out.getvalue(), f"{name}.zip")
