"""Revisions, their versions, and what staff put in them."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from portal import __version__
from portal.revisions.models.events import AuditEvent
from portal.revisions.models.fields import OrderedJSONField
from projections.defaults import as_meant_in
from projections.text import Text

RELEASED = ("published", "withdrawn")
"""The states of a version that the public has seen."""


def this_release() -> str:
    return __version__


def _note(spanish: str, english: str) -> Text | None:
    return Text(english or spanish, spanish) if spanish else None


class Blob(models.Model):
    """Bytes that never change, named by their SHA-256."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Revision(models.Model):
    """A public address. All else belongs to its versions."""

    slug = models.SlugField(_("short name"), unique=True, max_length=60)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("revision")
        verbose_name_plural = _("revisions")

    def __str__(self) -> str:
        return self.slug


class Version(models.Model):
    """Settings and inputs on their way to release. Once published, it is frozen."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in_review", _("In review")
        APPROVED = "approved", _("Approved")
        PUBLISHED = "published", _("Published")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.DRAFT)
    settings = OrderedJSONField(default=dict)
    """What was set, with the title. Compute and edit from `stated`."""
    defaults_of = models.CharField(max_length=20, default=this_release)
    """The release of Cohorte whose defaults stand for the settings that are left out."""
    correction_note = models.TextField(blank=True)
    correction_note_en = models.TextField(blank=True, default="")
    withdrawal_note = models.TextField(blank=True)
    withdrawal_note_en = models.TextField(blank=True, default="")
    edition = models.PositiveIntegerField(default=0)
    """Counts changes, so that a form opened before someone else's change is refused."""
    settings_edition = models.PositiveIntegerField(default=0)
    """The edition at which the settings or the correction note last changed."""
    last_editor = models.ForeignKey("auth.User", models.PROTECT, null=True, related_name="+")
    approver = models.ForeignKey("auth.User", models.PROTECT, null=True, related_name="+")
    """Like `last_editor`, empty when it was the operator."""
    run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    """The run that was sent to review, and so the one that is published."""
    approved_at = models.DateTimeField(null=True)
    release_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("version")
        verbose_name_plural = _("versions")
        permissions = [
            ("edit_revisions", "Can edit and run revisions"),
            ("approve_revisions", "Can approve, publish and withdraw revisions"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["revision", "number"], name="one_version_a_number"),
            models.UniqueConstraint(
                fields=["revision"], condition=~Q(state__in=RELEASED), name="one_open_version"
            ),
            models.CheckConstraint(
                condition=Q(state="draft", run=None, approved_at=None, release_at=None)
                | Q(state="in_review", run__isnull=False, approved_at=None, release_at=None)
                | Q(
                    state__in=("approved", *RELEASED), run__isnull=False, approved_at__isnull=False
                ),
                name="version_has_what_its_state_needs",
            ),
            models.CheckConstraint(
                condition=Q(state__in=RELEASED, published_at__isnull=False)
                | (~Q(state__in=RELEASED) & Q(published_at=None)),
                name="released_version_has_a_date",
            ),
            models.CheckConstraint(
                condition=(
                    Q(state="withdrawn", withdrawn_at__isnull=False) & ~Q(withdrawal_note="")
                )
                | (~Q(state="withdrawn") & Q(withdrawn_at=None, withdrawal_note="")),
                name="withdrawal_is_explained",
            ),
            models.CheckConstraint(
                condition=Q(number=1) | (Q(number__gt=1) & ~Q(correction_note="")),
                name="correction_is_explained",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.revision} v{self.number}"

    @property
    def title(self) -> Text:
        spanish = self.settings.get("title") or self.revision.slug
        return Text(self.settings.get("title_en") or spanish, spanish)

    @property
    def stated(self) -> dict[str, Any]:
        """Its settings as today's `projections.settings.read_settings` must be given them."""
        return as_meant_in(self.defaults_of, self.settings)

    @property
    def correction(self) -> Text | None:
        return _note(self.correction_note, self.correction_note_en)

    @property
    def withdrawal(self) -> Text | None:
        return _note(self.withdrawal_note, self.withdrawal_note_en)

    @property
    def events(self) -> models.QuerySet[AuditEvent]:
        return AuditEvent.objects.filter(slug=self.revision.slug, number=self.number)


class Input(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="inputs")
    kind = models.CharField(max_length=60)
    filename = models.CharField(max_length=255)
    original = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    tidy = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    """What intake understood, with any additions. Runs read this, so a later intake cannot
    change a result."""
    rows = models.PositiveIntegerField()
    choices = models.JSONField(default=dict)
    """The uploader's answers where the file could be read in two ways."""
    notes = OrderedJSONField(default=list)
    """Each a `projections.report.Note`."""
    problem = OrderedJSONField(default=list)
    """Why the file no longer reads since the territories changed, as a `Text`. It bars a run."""
    edition = models.PositiveIntegerField(default=0)
    """The version's edition at which this input last changed."""
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["kind"]
        constraints = [models.UniqueConstraint(fields=["version", "kind"], name="one_input_a_kind")]

    def __str__(self) -> str:
        return self.kind


class Addition(models.Model):
    """A later file whose years were merged into an input, or figures typed into it."""

    input = models.ForeignKey(Input, models.CASCADE, related_name="additions")
    filename = models.CharField(max_length=255)
    original = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    choices = models.JSONField(default=dict)
    uploaded_at = models.DateTimeField(default=timezone.now)
    typed = models.BooleanField(default=False, db_default=False)
    """Its rows each replace one row, where a file's years replace whole years."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.filename


class VersionTexts(models.Model):
    """What staff wrote for the public with a version, in Markdown. It is frozen with it."""

    version = models.OneToOneField(Version, models.CASCADE, related_name="+")
    key_messages = models.TextField(blank=True)
    key_messages_en = models.TextField(blank=True)
    sources = OrderedJSONField(default=dict)
    """By kind of input, its `spanish` and its `english`."""
    original_date = models.DateField(null=True)
    """When the revision first came out, if that was before it was put here."""
    edition = models.PositiveIntegerField(default=0)
    """The version's edition at which these last changed."""

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"texts of {self.version}"


class Attachment(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="attachments")
    filename = models.CharField(max_length=120)
    title = models.CharField(max_length=200)
    title_en = models.CharField(max_length=200, blank=True)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    size = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["version", "filename"], name="one_attachment_a_name")
        ]

    def __str__(self) -> str:
        return self.filename


class KnownLabel(models.Model):
    """What someone said that a file's label stands for, kept for the office's next files."""

    class Dimension(models.TextChoices):
        DEPARTMENT = "department", _("Territory")
        SEX = "sex", _("Sex")
        AGE = "age", _("Age")

    dimension = models.CharField(_("dimension"), max_length=12, choices=Dimension)
    label = models.TextField(_("label"))
    """As it stands in a question's key."""
    meaning = models.TextField()
    place = models.TextField(blank=True)
    """The territory's name, which a list must give that code for the label to serve."""
    actor_name = models.CharField(_("user"), max_length=150, blank=True)
    at = models.DateTimeField(_("time"), auto_now_add=True)

    class Meta:
        verbose_name = _("remembered label")
        verbose_name_plural = _("remembered labels")
        ordering = ["dimension", "label"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.label


class PublishedHindsight(models.Model):
    """The earlier version whose errors are shown among a later one's public pages."""

    class Against(models.TextChoices):
        ESTIMATES = "estimates", _("Estimates")
        CENSUS = "census", _("Censuses")

    later = models.OneToOneField(Version, models.PROTECT, related_name="+")
    earlier = models.ForeignKey(Version, models.PROTECT, related_name="+")
    against = models.CharField(max_length=12, choices=Against)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.earlier} against {self.later}"
