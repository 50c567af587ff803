"""The audit log."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.revisions.models.fields import OrderedJSONField


class AuditEvent(models.Model):
    """One step in a revision's life. It names things by value, so it outlives a discarded draft."""

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        COPIED = "copied", _("Created as a copy")
        CORRECTION_STARTED = "correction_started", _("Correction started")
        NOTE_SAVED = "note_saved", _("Correction note changed")
        SETTINGS_SAVED = "settings_saved", _("Settings changed")
        INPUT_SAVED = "input_saved", _("Input uploaded")
        INPUT_EXTENDED = "input_extended", _("Years added to an input")
        INPUT_TYPED = "input_typed", _("Figures typed in an input")
        INPUT_REREAD = "input_reread", _("Input read again with the new territories")
        INPUT_REMOVED = "input_removed", _("Input removed")
        RUN_STARTED = "run_started", _("Run started")
        RUN_CANCELLED = "run_cancelled", _("Run cancelled")
        RUN_SUCCEEDED = "run_succeeded", _("Run finished")
        RUN_FAILED = "run_failed", _("Run failed")
        RUN_KEPT = "run_kept", _("Run kept")
        RUN_FORGOTTEN = "run_forgotten", _("Kept run forgotten")
        SUBMITTED = "submitted", _("Sent to review")
        RETURNED = "returned", _("Returned to draft")
        APPROVED = "approved", _("Approved")
        SELF_APPROVED = "self_approved", _("Approved by its last editor (single-user mode)")
        SCHEDULED = "scheduled", _("Release time changed")
        RELEASE_HELD = "release_held", _("Release held back")
        PUBLISHED = "published", _("Published")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        HINDSIGHT_PUBLISHED = "hindsight_published", _("Page on the last revision published")
        HINDSIGHT_WITHDRAWN = "hindsight_withdrawn", _("Page on the last revision taken down")
        DISCARDED = "discarded", _("Draft discarded")
        TEXTS_SAVED = "texts_saved", _("Public texts changed")
        ATTACHED = "attached", _("File attached")
        DETACHED = "detached", _("Attachment removed")
        OFFICE_SAVED = "office_saved", _("Office details changed")
        CURRENT_CHOSEN = "current_chosen", _("Current revision chosen")
        PAGE_SAVED = "page_saved", _("Page saved")
        PAGE_REMOVED = "page_removed", _("Page removed")
        ANNOUNCED = "announced", _("Release announced")
        UNANNOUNCED = "unannounced", _("Announcement removed")

    at = models.DateTimeField(_("time"), auto_now_add=True)
    slug = models.CharField(_("revision"), max_length=60)
    number = models.PositiveIntegerField(_("version"))
    """Zero, with no slug, for what concerns the office as a whole."""
    action = models.CharField(_("action"), max_length=30, choices=Action)
    actor = models.ForeignKey("auth.User", models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(_("user"), max_length=150, blank=True)
    """As it was at the time. Empty for the operator, a worker or the clock."""
    details = OrderedJSONField(default=dict)

    class Meta:
        verbose_name = _("audit event")
        verbose_name_plural = _("audit events")
        ordering = ["pk"]
        default_permissions = ["view"]
        indexes = [models.Index(fields=["slug", "number"])]

    def __str__(self) -> str:
        return f"{self.slug} v{self.number}: {self.action}"
