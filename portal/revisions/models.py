"""What is stored of revisions, their inputs, runs and outputs."""

from django.db import models
from django.utils.translation import gettext_lazy as _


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
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT)
    settings = models.JSONField(default=dict)
    """As `projections.settings.read_settings` takes them; they hold the title."""
    correction_note = models.TextField(blank=True)
    withdrawal_note = models.TextField(blank=True)
    edition = models.PositiveIntegerField(default=0)
    """Counts changes, so that a form opened before someone else's change is refused."""
    last_editor = models.ForeignKey("auth.User", models.PROTECT, null=True, related_name="+")
    approver = models.ForeignKey("auth.User", models.PROTECT, null=True, related_name="+")
    run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    """The run that was sent to review, and so the one that is published."""
    release_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["revision", "number"], name="one_version_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.revision} v{self.number}"


class Input(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="inputs")
    kind = models.CharField(max_length=60)
    filename = models.CharField(max_length=255)
    original = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    tidy = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    """What intake understood. Runs read this, so a later intake cannot change a result."""
    rows = models.PositiveIntegerField()
    choices = models.JSONField(default=dict)
    """The uploader's answers where the file could be read in two ways."""
    notes = models.JSONField(default=list)
    uploaded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "kind"], name="one_input_a_kind")]

    def __str__(self) -> str:
        return self.kind


class Run(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        SUCCEEDED = "succeeded", _("Finished")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    version = models.ForeignKey(Version, models.CASCADE, related_name="runs")
    state = models.CharField(max_length=12, choices=State, default=State.QUEUED)
    fingerprint = models.CharField(max_length=64)
    """Of the settings and inputs that it computes. When the version's differs, it is stale."""
    reports = models.JSONField(default=dict)
    """A `projections.report.Report` for each scenario."""
    error = models.JSONField(null=True)
    """Why it failed, as a `projections.text.Text`."""
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"run {self.pk}"


class OutputTable(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="tables")
    scenario = models.CharField(max_length=40)
    name = models.CharField(max_length=60)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "scenario", "name"], name="one_table_a_name")
        ]

    def __str__(self) -> str:
        return self.name
