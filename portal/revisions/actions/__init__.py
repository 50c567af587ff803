"""Every change to a revision: each is atomic and writes its audit event in the same transaction.

`actor` is a user, or None for the operator. `edition` is the version's edition as the user last
saw it, or None not to check. The `version` that is passed in is brought up to date.
"""

from portal.revisions.actions.drafts import (
    copy_revision,
    create_revision,
    discard,
    save_correction_note,
    save_settings,
    start_correction,
)
from portal.revisions.actions.inputs import read_input, remove_input, save_input, type_figures
from portal.revisions.actions.kept_runs import forget_run, go_back_to, keep_run
from portal.revisions.actions.loading import import_published, load_folder
from portal.revisions.actions.operator import publish_as_operator
from portal.revisions.actions.review import (
    approve,
    publish,
    return_to_draft,
    schedule,
    submit,
    withdraw,
)
from portal.revisions.actions.runs import cancel_run, start_run
from portal.revisions.errors import Conflict, Refused, Unconfirmed
from portal.revisions.storing.merging import can_append

__all__ = [
    "Conflict",
    "Refused",
    "Unconfirmed",
    "approve",
    "can_append",
    "cancel_run",
    "copy_revision",
    "create_revision",
    "discard",
    "forget_run",
    "go_back_to",
    "import_published",
    "keep_run",
    "load_folder",
    "publish",
    "publish_as_operator",
    "read_input",
    "remove_input",
    "return_to_draft",
    "save_correction_note",
    "save_input",
    "save_settings",
    "schedule",
    "start_correction",
    "start_run",
    "submit",
    "type_figures",
    "withdraw",
]
