"""What is stored of revisions, their inputs, runs and outputs.

Rows change only through `actions` and `jobs`. `guards` has the database freeze what is published.
"""

from portal.revisions.models.events import AuditEvent
from portal.revisions.models.runs import (
    ACTIVE,
    Job,
    JobArray,
    KeptRun,
    OutputTable,
    Run,
    WrittenReport,
)
from portal.revisions.models.versions import (
    RELEASED,
    Addition,
    Attachment,
    Blob,
    Input,
    KnownLabel,
    PublishedHindsight,
    Revision,
    Version,
    VersionTexts,
    this_release,
)
from portal.revisions.office import models as _office  # noqa: F401 (Django must know them)

__all__ = [
    "ACTIVE",
    "RELEASED",
    "Addition",
    "Attachment",
    "AuditEvent",
    "Blob",
    "Input",
    "Job",
    "JobArray",
    "KeptRun",
    "KnownLabel",
    "OutputTable",
    "PublishedHindsight",
    "Revision",
    "Run",
    "Version",
    "VersionTexts",
    "WrittenReport",
    "this_release",
]
