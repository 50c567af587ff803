"""What the office says with a version: key messages, sources, attachments and its first date."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from portal.revisions.models import Version, VersionTexts
from portal.revisions.office.identity import in_both
from portal.revisions.storing import blobs
from projections.text import Text

LONGEST_MESSAGES, LONGEST_SOURCE, LONGEST_TITLE = 5000, 600, 200


class AttachedFile(NamedTuple):
    filename: str
    title: Text
    size: int
    checksum: str

    def read(self) -> bytes:
        return blobs.fetch(self.checksum)


@dataclass(frozen=True)
class Commentary:
    """Its texts are Markdown."""

    key_messages: Text | None = None
    sources: dict[str, Text] = field(default_factory=dict)
    """By kind of input."""
    attachments: tuple[AttachedFile, ...] = ()
    original_date: datetime.date | None = None

    def __bool__(self) -> bool:
        return any((self.key_messages, self.sources, self.attachments, self.original_date))

    @classmethod
    def of(cls, version: Version) -> "Commentary":
        texts = VersionTexts.objects.filter(version=version).first() or VersionTexts()
        messages = in_both(texts.key_messages, texts.key_messages_en)
        given = version.inputs.values_list("kind", flat=True) if texts.sources else ()
        return cls(
            messages if messages.es else None,
            {kind: in_both(**texts.sources[kind]) for kind in given if kind in texts.sources},
            tuple(
                AttachedFile(row.filename, in_both(row.title, row.title_en), row.size, row.blob_id)
                for row in version.attachments.all()
            ),
            texts.original_date,
        )


def carry_over(source: Version, target: Version) -> None:
    """A correction starts with all of it. Another revision has its own say, but the same inputs."""
    is_correction = source.revision_id == target.revision_id
    if texts := VersionTexts.objects.filter(version=source).first():
        texts = texts if is_correction else VersionTexts(sources=texts.sources)
        texts.pk, texts.version, texts.edition = None, target, 0
        texts.save()
    for attachment in source.attachments.all() if is_correction else ():
        attachment.pk, attachment.version = None, target
        attachment.save()
