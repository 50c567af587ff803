"""Publish how an earlier revision did, beside a later one's figures, or take that page down."""

from django.db import transaction
from django.utils.translation import gettext as _

from portal.revisions import audit
from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Refused
from portal.revisions.models import PublishedHindsight, Version
from portal.revisions.published import hindsight, releases
from portal.revisions.roles import Actor


@transaction.atomic
def publish_hindsight(*, version: Version, key: str, actor: Actor) -> None:
    """`key` is that of a possible pair. It takes the place of any that was published."""
    common.require_approver(actor)
    common.lock(version, Version.State.PUBLISHED)
    pairs = hindsight.possible_pairs(releases.get_release(version.revision.slug, version.number))
    if (pair := next((pair for pair in pairs if pair.key == key), None)) is None:
        raise Refused(_("That revision can no longer be held against this one. Choose again."))
    earlier = Version.objects.get(revision__slug=pair.earlier.slug, number=pair.earlier.number)
    # A new row, since cached pages tell a change by the rows' numbers.
    PublishedHindsight.objects.filter(later=version).delete()
    PublishedHindsight.objects.create(later=version, earlier=earlier, against=pair.against)
    audit.record(
        version, Action.HINDSIGHT_PUBLISHED, actor, source=str(earlier), against=pair.against
    )


@transaction.atomic
def withdraw_hindsight(*, version: Version, actor: Actor) -> None:
    common.require_approver(actor)
    common.lock(version)
    if PublishedHindsight.objects.filter(later=version).delete()[0]:
        audit.record(version, Action.HINDSIGHT_WITHDRAWN, actor)
