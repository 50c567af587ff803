"""What every action does first and last."""

from django.utils.translation import gettext as _

from portal.revisions import roles
from portal.revisions.errors import Conflict, Refused
from portal.revisions.models import Revision, Run, Version
from portal.revisions.roles import Actor
from portal.revisions.running import jobs
from portal.revisions.storing import contents


def require_editor(actor: Actor) -> None:
    if not roles.can_edit(actor):
        raise Refused(_("Only an editor can do this."))


def require_approver(actor: Actor) -> None:
    if not roles.can_approve(actor):
        raise Refused(_("Only an approver can do this."))


def require_note(note: str) -> str:
    if not (note := printable(note)):
        raise Refused(_("A note for the public is needed, saying what happened and why."))
    return note


def noted(note: str, note_en: str) -> dict[str, str]:
    """A public note, as the audit log keeps it."""
    return {"note": note} | ({"note_en": note_en} if note_en else {})


def printable(text: str) -> str:
    """Without what a database cannot store: NUL, and bytes that were not valid text."""
    return text.replace("\0", "").encode(errors="replace").decode().strip()


def lock(version: Version, *states: str, edition: int | None = None) -> None:
    """Wait for anyone else who is changing the revision, then see the version as it now is."""
    Revision.objects.select_for_update(no_key=True).filter(pk=version.revision_id).first()
    try:
        version.refresh_from_db()
    except Version.DoesNotExist:
        raise Conflict(_("Someone has discarded this draft.")) from None
    if states and version.state not in states:
        moved_on = edition is not None and edition != version.edition
        raise (Conflict if moved_on else Refused)(
            _("This cannot be done to %(version)s, whose state is now “%(state)s”.")
            % {"version": version, "state": version.get_state_display()}
        )


def require_unchanged(changed_at: int, edition: int | None) -> None:
    if edition is not None and changed_at > edition:
        raise Conflict(
            _(
                "Someone changed this after you opened the page, so nothing was saved. "
                "Look at their change and try again."
            )
        )


def advance(version: Version) -> None:
    version.edition += 1
    version.save()


def edited(version: Version, actor: Actor) -> None:
    """Save a change to a draft, and stop any run of what it was before."""
    version.last_editor = actor
    advance(version)
    run = jobs.lock_active(version=version)
    if run and run.fingerprint != contents.fingerprint(version):
        jobs.end(run, Run.State.CANCELLED, actor=actor)
