"""Draft → in review → approved → published → withdrawn."""

import logging
from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from portal.revisions import alerts, audit, roles, status
from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Conflict, Refused
from portal.revisions.models import Version
from portal.revisions.roles import Actor
from portal.revisions.running import jobs
from portal.revisions.storing import blobs
from projections.text import Text

logger = logging.getLogger(__name__)

State = Version.State


@transaction.atomic
def submit(*, version: Version, actor: Actor, edition: int | None = None) -> None:
    """Send the latest results to review. Nothing can be edited until it returns to draft."""
    common.require_editor(actor)
    _lock_as_seen(version, edition, State.DRAFT)
    if jobs.lock_active(version=version):
        raise Refused(_("A run is under way. Wait for it to finish, or cancel it."))
    if obstacle := status.results_obstacle(version):
        raise Refused(obstacle)
    version.state, version.run = State.IN_REVIEW, status.results(version)
    common.advance(version)
    audit.record(version, Action.SUBMITTED, actor, run=version.run_id)


@transaction.atomic
def return_to_draft(
    *, version: Version, actor: Actor, note: str = "", edition: int | None = None
) -> None:
    """Either role may. Any approval and release time are lost."""
    if not roles.can_approve(actor):
        common.require_editor(actor)
    _lock_as_seen(version, edition, State.IN_REVIEW, State.APPROVED)
    version.state, version.run = State.DRAFT, None
    _drop_approval(version)
    audit.record(version, Action.RETURNED, actor, note=common.printable(note))


@transaction.atomic
def approve(
    *,
    version: Version,
    actor: Actor,
    release_at: datetime | None = None,
    edition: int | None = None,
    shown: str | None = None,
) -> None:
    """With `release_at` the sweep publishes it then; without, it waits for `publish`.

    Approving acknowledges every warning. A page gives the `alerts.digest` of those it has `shown`.
    """
    common.require_approver(actor)
    _lock_as_seen(version, edition, State.IN_REVIEW)
    if obstacle := status.approval_obstacle(version, actor):
        raise Refused(obstacle)
    warnings = alerts.of(version)
    if warnings and shown not in (None, alerts.digest(warnings)):
        raise Conflict(
            _("It has warnings that the page did not show, so it was not approved. Look again.")
        )
    version.release_at = _future(release_at)
    version.state, version.approver, version.approved_at = State.APPROVED, actor, timezone.now()
    common.advance(version)
    action = Action.SELF_APPROVED if status.is_last_editor(version, actor) else Action.APPROVED
    audit.record(
        version,
        action,
        actor,
        run=version.run_id,
        release_at=_release_time(version),
        warnings=[asdict(warning) for warning in warnings],
    )


@transaction.atomic
def schedule(
    *, version: Version, release_at: datetime | None, actor: Actor, edition: int | None = None
) -> None:
    """Set, move or clear the release time of an approved version."""
    common.require_approver(actor)
    _lock_as_seen(version, edition, State.APPROVED)
    version.release_at = _future(release_at)
    common.advance(version)
    audit.record(version, Action.SCHEDULED, actor, release_at=_release_time(version))


@transaction.atomic
def publish(*, version: Version, actor: Actor, edition: int | None = None) -> None:
    """Release an approved version now, even ahead of its release time."""
    common.require_approver(actor)
    _lock_as_seen(version, edition, State.APPROVED)
    if obstacle := _release_obstacle(version):
        raise Refused(obstacle)
    _release(version, actor)


@transaction.atomic
def release_if_due(version: Version) -> None:
    """For the sweep. A version whose approval no longer holds goes back to review."""
    common.lock(version)
    due = version.release_at is not None and version.release_at <= timezone.now()
    if version.state != State.APPROVED or not due:
        return
    if _release_obstacle(version) is None:
        _release(version, None)
    else:
        hold(version, lambda: _release_obstacle(version))
        version.state = State.IN_REVIEW
        _drop_approval(version)


@transaction.atomic
def withdraw(*, version: Version, note: str, actor: Actor, note_en: str = "") -> None:
    """Its figures stop being served, and the note takes their place."""
    common.require_approver(actor)
    note, note_en = common.require_note(note), common.printable(note_en)
    common.lock(version, State.PUBLISHED)
    version.state, version.withdrawn_at = State.WITHDRAWN, timezone.now()
    version.withdrawal_note, version.withdrawal_note_en = note, note_en
    common.advance(version)
    audit.record(version, Action.WITHDRAWN, actor, **common.noted(note, note_en))


def hold(version: Version, obstacle: Callable[[], str | None]) -> None:
    """Record why an unattended release did not go out, for readers of either language."""
    reason = Text(*(translation.override(language)(obstacle)() or "" for language in Text._fields))
    logger.error("%s was not released: %s", version, reason)
    audit.record(version, Action.RELEASE_HELD, None, reason=reason)


def _lock_as_seen(version: Version, edition: int | None, *states: str) -> None:
    common.lock(version, *states, edition=edition)
    common.require_unchanged(version.edition, edition)


def _future(moment: datetime | None) -> datetime | None:
    if moment is None:
        return None
    if timezone.is_naive(moment):
        moment = timezone.make_aware(moment, timezone.get_default_timezone())
    if moment <= timezone.now():
        raise Refused(
            _("The release time has already passed (times are in %(zone)s).")
            % {"zone": settings.TIME_ZONE}
        )
    return moment


def _release_time(version: Version) -> str | None:
    return timezone.localtime(version.release_at).isoformat() if version.release_at else None


def _drop_approval(version: Version) -> None:
    version.approver = version.approved_at = version.release_at = None
    common.advance(version)


def _release_obstacle(version: Version) -> str | None:
    """Days may have passed since the approval, so all that it rested on is checked again."""
    if not roles.can_approve(version.approver):
        return _("%(user)s approved it but is no longer an approver. It needs a new approval.") % {
            "user": version.approver
        }
    if obstacle := status.approval_obstacle(version, version.approver):
        return obstacle
    assert version.run is not None
    for table in version.run.tables.all():
        if not blobs.is_intact(table.blob_id):
            return _("The stored table “%(table)s” is damaged. Run the revision again.") % {
                "table": table.name
            }
    return None


def _release(version: Version, actor: Actor) -> None:
    version.state, version.published_at = State.PUBLISHED, timezone.now()
    common.advance(version)
    audit.record(
        version, Action.PUBLISHED, actor, run=version.run_id, release_at=_release_time(version)
    )
