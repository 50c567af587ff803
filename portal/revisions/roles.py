"""Who may edit and who may approve. The operator, who has a shell on the server, may do both."""

from django.contrib.auth.models import Group, Permission, User

Actor = User | None
"""A member of staff, or None for the operator."""

EDITORS = "Editors"
APPROVERS = "Approvers"
_VIEW = ("view_revision", "view_version", "view_auditevent")


def can_edit(actor: Actor) -> bool:
    return actor is None or actor.has_perm("revisions.edit_revisions")


def can_approve(actor: Actor) -> bool:
    return actor is None or actor.has_perm("revisions.approve_revisions")


def create_groups(using: str) -> None:
    ours = Permission.objects.using(using).filter(content_type__app_label="revisions")
    for name, right in ((EDITORS, "edit_revisions"), (APPROVERS, "approve_revisions")):
        group, _ = Group.objects.using(using).get_or_create(name=name)
        group.permissions.add(*ours.filter(codename__in=(right, *_VIEW)))
