"""Change what the office says of itself. It shows at once, so it takes more than an editor."""

import uuid
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Refused
from portal.revisions.models import AuditEvent, Revision
from portal.revisions.office.models import Announcement, OfficePage, OfficeProfile
from portal.revisions.published import releases
from portal.revisions.roles import Actor, can_approve


@transaction.atomic
def save_profile(*, actor: Actor, **fields: Any) -> None:
    """Fields that are not given stay as they are."""
    if actor and not actor.is_superuser:
        raise Refused(_("Only an administrator can do this."))
    profile = _locked()
    if changed := [name for name, value in fields.items() if getattr(profile, name) != value]:
        for name in changed:
            setattr(profile, name, fields[name])
        said = (f"{n}: {fields[n]}" if isinstance(fields[n], str) else n for n in changed)
        _record(profile, Action.OFFICE_SAVED, actor, "\n".join(said))


@transaction.atomic
def choose_current(*, slug: str | None, actor: Actor) -> None:
    """None leaves it to the usual order of `releases.list_releases`."""
    common.require_approver(actor)
    profile = _locked()
    if slug and all(release.slug != slug for release in releases.list_releases()):
        raise Refused(_("Only a published revision can be the current one."))
    profile.current = Revision.objects.get(slug=slug) if slug else None
    profile.current_chosen_at = timezone.now() if slug else None
    _record(profile, Action.CURRENT_CHOSEN, actor, slug or "")


@transaction.atomic
def save_page(*, page: OfficePage, actor: Actor) -> None:
    profile = _locked()
    _require_right_to(page, actor)
    if OfficePage.objects.filter(slug=page.slug).exclude(pk=page.pk).exists():
        raise Refused(_("Another page has this short name."))
    page.save()
    _record(profile, Action.PAGE_SAVED, actor, f"{page.title} ({page.slug})")


@transaction.atomic
def remove_page(*, page: OfficePage, actor: Actor) -> None:
    profile = _locked()
    _require_right_to(page, actor)
    page.delete()
    _record(profile, Action.PAGE_REMOVED, actor, f"{page.title} ({page.slug})")


@transaction.atomic
def announce(*, announcement: Announcement, actor: Actor) -> None:
    common.require_approver(actor)
    profile = _locked()
    announcement.save()
    _record(profile, Action.ANNOUNCED, actor, f"{announcement.title} ({announcement.date})")


@transaction.atomic
def remove_announcement(*, announcement: Announcement, actor: Actor) -> None:
    common.require_approver(actor)
    profile = _locked()
    announcement.delete()
    _record(profile, Action.UNANNOUNCED, actor, f"{announcement.title} ({announcement.date})")


def _require_right_to(page: OfficePage, actor: Actor) -> None:
    """An editor may write a page, but not one that the public sees."""
    if page.is_public or OfficePage.objects.filter(pk=page.pk, is_public=True).exists():
        common.require_approver(actor)
    elif not can_approve(actor):
        common.require_editor(actor)


def _locked() -> OfficeProfile:
    return OfficeProfile.objects.select_for_update().get_or_create(pk=1)[0]


def _record(profile: OfficeProfile, action: Action, actor: Actor, note: str) -> None:
    profile.stamp = uuid.uuid4().hex
    profile.save()
    AuditEvent.objects.create(
        slug="",
        number=0,
        action=action,
        actor=actor,
        actor_name=actor.get_username() if actor else "",
        details={"note": note},
    )
