"""The steps of a version's life. Each is a page that says what will happen, and one action."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from portal.revisions import actions, alerts, status
from portal.revisions.models import Version
from portal.revisions.published.commentary import Commentary
from portal.staff.review import warnings
from portal.staff.shortcuts import StaffRequest, go, of_version, posted, tab
from portal.staff.versions import forms
from projections.text import Text


@dataclass(frozen=True)
class Step:
    title: Any
    explanation: Any
    done: Any
    act: Callable[..., Version | None]
    """Takes the form's fields. A new version that it returns is the one to go to."""
    form: type[forms.StepForm] = forms.StepForm
    dangerous: bool = False


@transaction.atomic
def _approve(
    *, when: str, release_at: datetime | None, edition: int, shown: str, **who: Any
) -> None:
    actions.approve(release_at=release_at, edition=edition, shown=shown, **who)
    if when == "now":
        actions.publish(**who)


def _at_any_edition(action: Callable[..., Version | None]) -> Callable[..., Version | None]:
    return lambda edition, **fields: action(**fields)


STEPS = {
    "submit": Step(
        _("Send to review"),
        _("Nobody can edit it while it is in review. An approver approves it or sends it back."),
        _("It was sent to review."),
        actions.submit,
    ),
    "return": Step(
        _("Send back to draft"),
        _("It can then be edited again. Any approval and release time are lost."),
        _("It is a draft again."),
        actions.return_to_draft,
        forms.ReturnForm,
    ),
    "approve": Step(
        _("Approve"),
        _("Once published, its figures can be corrected or withdrawn, but never changed."),
        _("It was approved."),
        _approve,
        forms.ApproveForm,
    ),
    "schedule": Step(
        _("Set the release time"),
        _("It will be published by itself at that time. Leave it blank to hold it back."),
        _("The release time was saved."),
        actions.schedule,
        forms.ScheduleForm,
    ),
    "publish": Step(
        _("Publish now"),
        _(
            "Everyone will see it at once. It can then be corrected or withdrawn, but never "
            "changed."
        ),
        _("It was published."),
        actions.publish,
    ),
    "correct": Step(
        _("Start a correction"),
        _(
            "This makes a new version, as a draft with the same inputs and hypotheses. "
            "Nothing changes for the public until it is approved and published."
        ),
        _("This is the correction's draft. Change what is needed and run it."),
        _at_any_edition(actions.start_correction),
        forms.PublicNoteForm,
    ),
    "note": Step(
        _("Change the correction note"),
        _("It is published with this version."),
        _("Saved."),
        actions.save_correction_note,
        forms.PublicNoteForm,
    ),
    "withdraw": Step(
        _("Withdraw"),
        _(
            "This version's figures leave the site and the API at once, and your note takes their "
            "place. Any other version stays until it too is withdrawn. This cannot be undone."
        ),
        _("It was withdrawn."),
        _at_any_edition(actions.withdraw),
        forms.PublicNoteForm,
        dangerous=True,
    ),
    "copy": Step(
        _("Copy as a new revision"),
        _("The copy is a draft with the same inputs, hypotheses and scenarios."),
        _("This is the copy."),
        _at_any_edition(actions.copy_revision),
        forms.CopyForm,
    ),
    "discard": Step(
        _("Discard the draft"),
        _("Its inputs, hypotheses and results are deleted. This cannot be undone."),
        _("The draft was discarded."),
        actions.discard,
        dangerous=True,
    ),
}


def _assumptions(version: Version) -> list[Text]:
    run = status.results(version)
    notes = [note for stored in version.inputs.all() for note in status.notes_of(stored)]
    notes += [n for report in (status.reports(run) if run else {}).values() for n in report.notes]
    return list(dict.fromkeys(note.text for note in notes if note.level == "note"))


@of_version
def step(request: StaffRequest, version: Version, name: str) -> HttpResponse:
    if name not in STEPS:
        raise Http404
    chosen = STEPS[name]
    raised = alerts.of(version) if name == "approve" else []
    initial = {
        "shown": alerts.digest(raised),
        "edition": request.GET.get("edition", version.edition),
        "release_at": version.release_at,
        "note": version.correction_note if name == "note" else "",
        "note_en": version.correction_note_en if name == "note" else "",
    }
    form = chosen.form(posted(request), initial=initial)
    if form.is_valid():
        try:
            new = chosen.act(version=version, actor=request.user, **form.cleaned_data)
        except actions.Refused as refusal:
            if isinstance(refusal, actions.Conflict):
                if "note" not in form.fields:
                    raise  # Nothing typed is at stake, and the person must look again first.
                form.data = {**request.POST.dict(), "edition": version.edition}
            form.add_error(None, str(refusal))
        else:
            released = name == "approve" and version.published_at
            messages.success(request, STEPS["publish"].done if released else chosen.done)
            return redirect("admin:index") if name == "discard" else go(new or version, "version")
    waived = settings.COHORTE_SINGLE_USER and status.is_last_editor(version, request.user)
    context = {"title": chosen.title, "step": chosen, "name": name, "form": form}
    if name == "approve":
        context |= {
            "warnings": warnings.with_links(version, raised),
            "notes": _assumptions(version),
        }
        context["said"] = Commentary.of(version)
    return tab(request, version, "version", "step", waived=name == "approve" and waived, **context)
