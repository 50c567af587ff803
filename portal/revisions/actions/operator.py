"""Publish with no second person, as only someone with a shell on the server can."""

from django.db import transaction
from django.utils.translation import gettext as _

from portal.revisions import status
from portal.revisions.actions import common, review
from portal.revisions.errors import Conflict, Refused
from portal.revisions.models import Run, Version


@transaction.atomic
def publish_as_operator(*, version: Version, edition: int) -> None:
    """Submit, approve and publish a draft that nobody has touched since that edition."""
    common.lock(version, Version.State.DRAFT, edition=edition)
    if version.edition != edition:
        raise Conflict(
            _("Someone edited %(version)s meanwhile, so it was not published.")
            % {"version": version}
        )
    review.submit(version=version, actor=None)
    review.approve(version=version, actor=None)
    review.publish(version=version, actor=None)


@transaction.atomic
def publish_finished(run: Run) -> None:
    """For the sweep: publish, once, a run that was started with `publish_when_done`."""
    version = run.version
    common.lock(version)
    asked = Run.objects.filter(pk=run.pk, publish_when_done=True).update(publish_when_done=False)
    if not asked or version.last_editor_id or version.state != Version.State.DRAFT:
        return
    try:
        publish_as_operator(version=version, edition=version.edition)
    except Refused as refusal:
        version.refresh_from_db()
        words = str(refusal)
        review.hold(version, lambda: status.approval_obstacle(version, None) or words)
