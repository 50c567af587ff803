"""Write the audit log."""

from portal.revisions.models import AuditEvent, Version
from portal.revisions.roles import Actor

Action = AuditEvent.Action


def record(version: Version, action: Action, actor: Actor, **details: object) -> None:
    """Call it in the transaction that makes the change."""
    AuditEvent.objects.create(
        slug=version.revision.slug,
        number=version.number,
        action=action,
        actor=actor,
        actor_name=actor.get_username() if actor else "",
        details=details,
    )
