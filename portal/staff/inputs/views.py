"""The checklist, each input's own page, and uploads."""

from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db.models import BooleanField, ExpressionWrapper, Q
from django.db.models.functions import Length
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from portal.intake import blank_workbooks, tidy
from portal.intake.files.limits import MAX_UPLOAD_BYTES
from portal.intake.problems import IntakeError
from portal.intake.words import fold
from portal.pages.about.sentences import day
from portal.revisions import actions, status
from portal.revisions.actions.common import require_editor
from portal.revisions.models import Version
from portal.revisions.storing import blobs, contents, typed_figures
from portal.staff.inputs import proposed_dates, uploads
from portal.staff.inputs.checklist import checklist
from portal.staff.inputs.summary import InputSummary
from portal.staff.inputs.typed_form import TypedFigures
from portal.staff.language import active_language, say
from portal.staff.models import Upload
from portal.staff.shortcuts import StaffRequest, download, edition_seen, go, of_version, posted, tab
from portal.staff.templatetags.staff import remark
from portal.staff.versions import history
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.text import ProjectionError

_MOST_TOLD = 10


def _kind(name: str) -> InputKind:
    if name not in INPUT_KINDS:
        raise Http404
    return INPUT_KINDS[name]


@of_version
def inputs(request: StaffRequest, version: Version) -> HttpResponse:
    waiting = Upload.objects.filter(version=version, user=request.user).defer("data")
    waiting = waiting.alias(size=Length("data"))
    waiting = waiting.annotate(
        has_grid=ExpressionWrapper(Q(kind__in=list(INPUT_KINDS), size__gt=0), BooleanField())
    )
    present = set(version.inputs.values_list("kind", flat=True))
    return tab(
        request,
        version,
        "inputs",
        checklist=checklist(version),
        waiting=[(one, one.kind or uploads.guess_kind(one.filename)[0]) for one in waiting],
        kinds=sorted(INPUT_KINDS.values(), key=lambda kind: fold(say(kind.label))),
        present=present,
        limit=MAX_UPLOAD_BYTES // 2**20,
    )


@of_version
def one_input(request: StaffRequest, version: Version, kind: str) -> HttpResponse:
    spec, stored = _kind(kind), version.inputs.filter(kind=kind).first()
    context: dict[str, object] = {"title": say(spec.label), "kind": spec, "stored": stored}
    frame, territory = contents.frame_of(stored) if stored else None, contents.territory(version)
    if typed_figures.can_type(kind) and not (stored and stored.problem):
        form = TypedFigures(posted(request), kind=spec, frame=frame, territory=territory)
        if request.method == "POST":
            require_editor(request.user)
        if form.is_valid() and _save_typed(request, version, form):
            return go(version, "input", kind)
        context["form"] = form
    if stored and frame is not None:
        context["understood"] = InputSummary(spec, frame, territory)
        context["notes"] = status.notes_of(stored)
    return tab(request, version, "inputs", "input", can_append=actions.can_append(kind), **context)


def _save_typed(request: StaffRequest, version: Version, form: TypedFigures) -> bool:
    """Or else put the reason in the form, which keeps what was typed."""
    kind = form.kind.name
    try:
        changes = actions.type_figures(
            version=version,
            kind=kind,
            rows=form.rows,
            replace="replace" in request.POST,
            edition=edition_seen(request),
            actor=request.user,
        )
    except IntakeError as error:
        # Their rows and columns are those of a file that nobody has seen.
        texts = [one.text for one in error.problems] or [one.text for one in error.questions]
        form.add_error(None, [remark(text) for text in dict.fromkeys(texts)][:_MOST_TOLD])
    except ProjectionError as error:
        form.add_error(None, say(error.text))
    except actions.Refused as refusal:
        form.asks_to_replace |= isinstance(refusal, actions.Unconfirmed)
        form.add_error(None, str(refusal))
    else:
        told = [history.figure_in_words(kind, change) for change in changes[:_MOST_TOLD]]
        told += ["…"] * (len(changes) > _MOST_TOLD)
        saved = _("Saved. %(changes)s.") % {"changes": "; ".join(told)}
        messages.success(request, " ".join([saved, *form.remarks]))
        if kind == "population":
            _propose_dates(request, version)
    return not form.errors


@require_POST
@of_version
def upload_many(request: StaffRequest, version: Version) -> HttpResponse:
    require_editor(request.user)
    if not (files := request.FILES.getlist("files")):
        messages.error(request, _("Choose a file first."))
    saved = uploads.receive_many(
        files, version=version, user=request.user, edition=edition_seen(request)
    )
    if len(files) == len(saved) == 1:
        return after_saving(request, version, saved[0])
    if saved:
        words = ngettext("%(n)d file saved.", "%(n)d files saved.", len(saved))
        messages.success(request, words % {"n": len(saved)})
    if any(one.kind == "population" for one in saved):
        _propose_dates(request, version)
    return go(version, "inputs")


@require_POST
@of_version
def upload_one(request: StaffRequest, version: Version, kind: str) -> HttpResponse:
    require_editor(request.user)
    _kind(kind)
    if "again" in request.POST:
        stored = get_object_or_404(version.inputs, kind=kind, additions=None)
        upload = uploads.reopen(stored, request.user, edition_seen(request))
        return go(version, "upload_grid", upload.pk)
    file: UploadedFile | None = next(iter(request.FILES.getlist("file")), None)
    if file is None and (cells := request.POST.get("cells", "")).strip():
        file = SimpleUploadedFile(_("pasted-cells") + ".tsv", cells.encode())
    if file is None:
        messages.error(request, _("Choose a file first."))
        return go(version, "input", kind)
    how = {"append": "append" in request.POST, "edition": edition_seen(request)}
    return _attempt(
        request, version, uploads.new_upload(file, request.user, version, kind=kind, **how)
    )


@require_POST
@of_version
def resume_upload(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    upload = Upload.objects.filter(version=version, user=request.user, pk=pk).first()
    if upload is None or "discard" in request.POST:
        Upload.objects.filter(user=request.user, pk=pk).delete()
        return go(version, "inputs")
    if request.POST.get("kind") in INPUT_KINDS:
        kind, how = request.POST["kind"], request.POST.get("how")
        if not how and version.inputs.filter(kind=kind).exists():
            messages.error(request, _("That input is already there. Choose to add or to replace."))
            return go(version, "inputs")
        upload.kind, upload.append = kind, how == "append"
        upload.edition = edition_seen(request)
    if upload.obstacle.get("conflict"):
        upload.edition = edition_seen(request)
    uploads.take_answers(upload, request.POST)
    return _attempt(request, version, upload)


def _attempt(request: StaffRequest, version: Version, upload: Upload) -> HttpResponse:
    if uploads.attempt(upload):
        return after_saving(request, version, upload)
    return go(version, "inputs")


def after_saving(request: StaffRequest, version: Version, upload: Upload) -> HttpResponse:
    words = _("“%(file)s” is saved. Check below what was understood.")
    messages.success(request, words % {"file": upload.filename})
    if upload.kind == uploads.SETTINGS:
        return go(version, "hypotheses")
    if upload.kind == "population":
        _propose_dates(request, version)
    return go(version, "input", upload.kind)


def _propose_dates(request: StaffRequest, version: Version) -> None:
    version.refresh_from_db()
    if proposed_dates.fill_in(version, request.user):
        settings = contents.settings_of(version)
        assert settings.base_date is not None
        words = _(
            "The projection will go from %(date)s to %(horizon)d. If the population is of "
            "another day, change the base date in the hypotheses."
        )
        messages.info(
            request, words % {"date": day(settings.base_date), "horizon": settings.horizon}
        )


@require_POST
@of_version
def remove_input(request: StaffRequest, version: Version, kind: str) -> HttpResponse:
    label = say(_kind(kind).label)
    actions.remove_input(
        version=version, kind=kind, edition=edition_seen(request), actor=request.user
    )
    messages.success(request, _("“%(input)s” was removed.") % {"input": label})
    return go(version, "inputs")


@of_version
def template(request: StaffRequest, version: Version, kind: str) -> HttpResponse:
    """Named so that, once filled in, it is matched to its input."""
    name = f"{say(_kind(kind).label)}.xlsx"
    territory = contents.territory(version)
    return download(
        blank_workbooks.blank(kind, territory=territory, language=active_language()), name
    )


@of_version
def original(
    request: StaffRequest, version: Version, kind: str, addition: int | None = None
) -> HttpResponse:
    stored = get_object_or_404(version.inputs, kind=kind)
    file = stored if addition is None else get_object_or_404(stored.additions, pk=addition)
    return download(blobs.fetch(file.original_id), file.filename)


@of_version
def as_understood(request: StaffRequest, version: Version, kind: str) -> HttpResponse:
    stored = get_object_or_404(version.inputs, kind=kind)
    return download(tidy.to_csv(contents.frame_of(stored)), f"{kind}.csv")
