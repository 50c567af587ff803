"""Uploads that are not inputs yet."""

from django.db import models


class Upload(models.Model):
    """A file that waits while it has questions or problems, so that it need not be sent twice."""

    version = models.ForeignKey("revisions.Version", models.CASCADE, null=True, related_name="+")
    """Empty for finished figures, whose revision is made only once the file has been read."""
    user = models.ForeignKey("auth.User", models.CASCADE, related_name="+")
    filename = models.CharField(max_length=255)
    data = models.BinaryField()
    kind = models.CharField(max_length=60, blank=True)
    """Empty until someone says what the file holds."""
    append = models.BooleanField(default=False)
    edition = models.PositiveIntegerField(default=0)
    """Of the version, as the uploader last saw it."""
    choices = models.JSONField(default=dict)
    obstacle = models.JSONField(default=dict)
    """Why it is waiting: its `problems`, its `questions`, or a `refusal`."""
    asked = models.JSONField(default=list)
    """Every question that has come up, so that its answer can be changed."""
    reopened = models.BooleanField(default=False)
    """Whether it is an input's own file, whose reading is being corrected."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.filename
