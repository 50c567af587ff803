"""Runs, their jobs, and what they leave."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from portal.revisions.models.fields import OrderedJSONField
from portal.revisions.models.versions import Blob, Version, this_release
from projections.defaults import as_meant_in

ACTIVE = ("queued", "running")
"""The states of a run, or of a job, that workers should be busy with."""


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
    release = models.CharField(max_length=20, default=this_release)
    """The release of Cohorte that computed it."""
    settings = OrderedJSONField(default=dict)
    """By scenario and path, every setting as resolved: defaults and proposals included."""
    reports = OrderedJSONField(default=dict)
    """A `projections.report.Report` for each scenario, the main one first."""
    error = OrderedJSONField(default=list)
    """Why it failed, as a `projections.text.Text`; otherwise empty."""
    publish_when_done = models.BooleanField(default=False)
    """The sweep publishes it as the operator. This is how the examples go out."""
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["version"], condition=Q(state__in=ACTIVE), name="one_active_run"
            ),
            models.CheckConstraint(
                condition=Q(state__in=ACTIVE, finished_at=None)
                | Q(state__in=("succeeded", "failed", "cancelled"), finished_at__isnull=False),
                name="ended_run_has_a_date",
            ),
        ]

    def __str__(self) -> str:
        return f"run {self.pk}"


class KeptRun(models.Model):
    """A run whose tables outlive the next one, with the settings and inputs that made it."""

    run = models.OneToOneField(Run, models.CASCADE, related_name="kept")
    name = models.CharField(max_length=80, blank=True)
    """Empty for the last few runs, which are kept unasked."""
    settings = OrderedJSONField(default=dict)
    """What was set, as the release of the run takes it."""
    inputs = models.JSONField(default=dict)
    """The checksum of each tidy table, by kind."""

    def __str__(self) -> str:
        return self.name or str(self.run)

    @property
    def stated(self) -> dict[str, Any]:
        return as_meant_in(self.run.release, self.settings)


class Job(models.Model):
    """One `projections.analysis.Part` of a run, or the last step, which stores the tables."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        STOPPED = "stopped", _("Stopped")

    run = models.ForeignKey(Run, models.CASCADE, related_name="jobs")
    key = models.CharField(max_length=200)
    label = OrderedJSONField()
    after = models.JSONField(default=list)
    """The keys of the jobs that it waits for."""
    state = models.CharField(max_length=12, choices=State, default=State.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    """Only the latest attempt may write, so a worker given up for lost can do no harm."""
    heartbeat_at = models.DateTimeField(null=True)
    """By the database's clock: when it was last sent to the broker, or its worker last spoke."""
    stage = OrderedJSONField(default=list)
    """What it is doing, as a `Text`; empty before it starts."""
    result = OrderedJSONField(default=dict)
    """Its scenario and report, until the run ends."""

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["run", "key"], name="one_job_a_key"),
            models.CheckConstraint(
                condition=~Q(state="running") | Q(attempts__gt=0, heartbeat_at__isnull=False),
                name="running_job_has_a_heartbeat",
            ),
        ]

    def __str__(self) -> str:
        return self.key


class JobArray(models.Model):
    """A table or scratch array that a job hands on. Deleted when the run ends."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="arrays")
    name = models.CharField(max_length=200)
    is_scratch = models.BooleanField()
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.name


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


class WrittenReport(models.Model):
    """A run's report in one language, as `portal.reports` writes it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    language = models.CharField(max_length=2)
    is_final = models.BooleanField()
    """That of the published version, which is frozen once it is done."""
    edition = models.PositiveIntegerField()
    """The version's when it was asked for."""
    state = models.CharField(max_length=12, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    heartbeat_at = models.DateTimeField()
    stage = OrderedJSONField(default=list)
    """What it is doing, or why it failed, as a `Text`."""
    percent = models.PositiveSmallIntegerField(default=0)
    docx = models.BinaryField(default=bytes)
    pdf = models.BinaryField(default=bytes)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["run", "language", "is_final"], name="one_report_a_language"
            )
        ]

    def __str__(self) -> str:
        return f"report of run {self.run_id} ({self.language})"
