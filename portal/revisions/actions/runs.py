"""Start and cancel runs."""

from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from portal.revisions import audit
from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Refused
from portal.revisions.models import Run, Version
from portal.revisions.roles import Actor
from portal.revisions.running import jobs
from portal.revisions.storing import contents
from portal.revisions.storing.blobs import CorruptTable
from projections import plan
from projections.analysis import Part
from projections.catalogue.registry import INPUT_KINDS
from projections.text import ProjectionError, listed


@transaction.atomic
def start_run(*, version: Version, actor: Actor) -> Run:
    """Queue a run of a draft, or return the one that is under way."""
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT)
    if run := jobs.lock_active(version=version):
        return run
    parts = _plan(version)
    run = version.runs.create(fingerprint=contents.fingerprint(version))
    jobs.create(run, parts)
    audit.record(version, Action.RUN_STARTED, actor, run=run.pk)
    return run


@transaction.atomic
def cancel_run(*, run: Run, actor: Actor) -> None:
    """Its workers stop at their next stage, and nothing that they made is kept."""
    common.require_editor(actor)
    active = jobs.lock_active(pk=run.pk)
    if active is None:
        raise Refused(_("The run has already ended."))
    jobs.end(active, Run.State.CANCELLED, actor=actor)
    run.refresh_from_db()


def _plan(version: Version) -> list[Part]:
    if unreadable := [INPUT_KINDS[i.kind].label for i in version.inputs.all() if i.problem]:
        raise Refused(
            _("These inputs do not fit the territories and must be uploaded again: %(inputs)s.")
            % {"inputs": listed(unreadable, most=30).get(get_language())}
        )
    try:
        return plan.plan(contents.revision_of(version))
    except ProjectionError as error:
        raise Refused(error.text.get(get_language())) from None
    except CorruptTable:
        raise Refused(
            _("A stored input is damaged. Upload it again, or restore a backup.")
        ) from None
