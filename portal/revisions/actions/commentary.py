"""Change a draft's key messages, sources and attachments. Its results stay as good as they were."""

import datetime
from collections.abc import Mapping
from pathlib import PureWindowsPath

from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from portal.revisions import audit
from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Refused
from portal.revisions.models import Version, VersionTexts
from portal.revisions.roles import Actor
from portal.revisions.storing import blobs
from portal.revisions.storing.texts_folder import Texts

DOCUMENTS = ("pdf", "docx", "odt", "pptx", "odp", "txt", "png", "jpg", "jpeg")
DATA = ("xlsx", "xls", "ods", "csv", "json", "px", "zip")
LARGEST_MB = 25


@transaction.atomic
def save_texts(
    *,
    version: Version,
    actor: Actor,
    edition: int | None = None,
    sources: Mapping[str, tuple[str, str]] | None = None,
    **fields: str | datetime.date | None,
) -> None:
    """`sources` are by kind of input, in Spanish and English. What is not given stays."""
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT, edition=edition)
    texts = VersionTexts.objects.filter(version=version).first() or VersionTexts(version=version)
    given = {kind: {"spanish": es, "english": en} for kind, (es, en) in (sources or {}).items()}
    stated = {kind: own for kind, own in (texts.sources | given).items() if any(own.values())}
    new = {**fields, "sources": stated}
    if all(getattr(texts, name) == value for name, value in new.items()):
        return
    common.require_unchanged(texts.edition, edition)
    for name, value in new.items():
        setattr(texts, name, value)
    if texts.original_date and texts.original_date > timezone.localdate():
        raise Refused(_("The original date of publication cannot be in the future."))
    common.edited(version, actor)
    texts.edition = version.edition
    texts.save()
    said = common.noted(texts.key_messages, texts.key_messages_en)
    audit.record(version, Action.TEXTS_SAVED, actor, **said)


@transaction.atomic
def attach(
    *, version: Version, filename: str, data: bytes, title: str, actor: Actor, title_en: str = ""
) -> None:
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT)
    if PureWindowsPath(filename).suffix[1:].lower() not in (*DOCUMENTS, *DATA):
        kinds = ", ".join((*DOCUMENTS, *DATA))
        raise Refused(_("Only these kinds of file can be attached: %(kinds)s.") % {"kinds": kinds})
    if not 0 < len(data) <= LARGEST_MB * 2**20:
        raise Refused(_("The file is empty, or larger than %(size)s MB.") % {"size": LARGEST_MB})
    name = stored_name(filename, data)
    if version.attachments.filter(filename=name).exists():
        raise Refused(
            _("“%(name)s” is attached already. Remove it first, or rename this file.")
            % {"name": name}
        )
    version.attachments.create(
        filename=name, title=title, title_en=title_en, blob_id=blobs.store(data), size=len(data)
    )
    common.edited(version, actor)
    audit.record(version, Action.ATTACHED, actor, note=name)


def stored_name(filename: str, data: bytes) -> str:
    """Safe in an address, a header and on any disk."""
    path = PureWindowsPath(filename)
    return (slugify(path.stem)[:100] or blobs.checksum(data)[:8]) + path.suffix.lower()


@transaction.atomic
def detach(*, version: Version, filename: str, actor: Actor) -> None:
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT)
    if attachment := version.attachments.filter(filename=filename).first():
        attachment.delete()
        blobs.drop_unused([attachment.blob_id])
        common.edited(version, actor)
        audit.record(version, Action.DETACHED, actor, note=filename)


@transaction.atomic
def replace_all(
    *, version: Version, texts: Texts, files: Mapping[str, bytes], actor: Actor
) -> None:
    """With those of a folder. What it leaves out is removed."""
    sources = dict.fromkeys(Texts.of(version).sources, ("", ""))
    save_texts(
        version=version,
        actor=actor,
        sources=sources | {kind: (own.es, own.en) for kind, own in texts.sources.items()},
        **texts.model_dump(exclude={"sources", "attachments"}),
    )
    for attached in version.attachments.all():
        detach(version=version, filename=attached.filename, actor=actor)
    for one in texts.attachments:
        titles = {"title": one.title, "title_en": one.title_en}
        try:
            attach(version=version, filename=one.file, data=files[one.file], actor=actor, **titles)
        except Refused as refusal:
            raise Refused(f"{one.file}: {refusal}") from None


def has_just(version: Version, texts: Texts, files: Mapping[str, bytes]) -> bool:
    """Whether `replace_all` would change nothing."""
    renamed = [
        one.model_copy(update={"file": stored_name(one.file, files[one.file])})
        for one in texts.attachments
    ]
    stated = {kind: own for kind, own in texts.sources.items() if own.es or own.en}
    given = texts.model_copy(update={"attachments": renamed, "sources": stated})
    checksums = [blobs.checksum(files[one.file]) for one in texts.attachments]
    return Texts.of(version) == given and checksums == [
        attached.blob_id for attached in version.attachments.all()
    ]
