"""A version's texts and attachments in a folder: texts/texts.toml, and the files beside it."""

import datetime
from pathlib import Path
from typing import Annotated, Any, Self

import tomli_w
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from portal.intake.folder import read_file, read_toml
from portal.intake.problems import IntakeError, Problem
from portal.printable import printable
from portal.revisions.models import Version, VersionTexts
from portal.revisions.published.commentary import LONGEST_MESSAGES, LONGEST_SOURCE, LONGEST_TITLE
from portal.revisions.storing import blobs
from projections.text import Text, listed

FILE = "texts/texts.toml"


def _cleaned(words: Any) -> Any:
    return printable(words).replace("\r\n", "\n").strip() if isinstance(words, str) else words


Words = Annotated[str, BeforeValidator(_cleaned)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Source(_Strict):
    es: Words = Field("", max_length=LONGEST_SOURCE)
    en: Words = Field("", max_length=LONGEST_SOURCE)


class Attached(_Strict):
    file: str
    title: Words = Field(min_length=1, max_length=LONGEST_TITLE)
    title_en: Words = Field("", max_length=LONGEST_TITLE)


class Texts(_Strict):
    key_messages: Words = Field("", max_length=LONGEST_MESSAGES)
    key_messages_en: Words = Field("", max_length=LONGEST_MESSAGES)
    original_date: datetime.date | None = None
    sources: dict[str, Source] = {}
    attachments: list[Attached] = []

    @classmethod
    def of(cls, version: Version) -> Self:
        row = VersionTexts.objects.filter(version=version).first() or VersionTexts()
        given = set(version.inputs.values_list("kind", flat=True))
        return cls(
            key_messages=row.key_messages,
            key_messages_en=row.key_messages_en,
            original_date=row.original_date,
            sources={
                kind: Source(es=own["spanish"], en=own["english"])
                for kind, own in row.sources.items()
                if kind in given
            },
            attachments=[
                Attached(
                    file=one.filename,
                    title=_cleaned(one.title) or one.filename,
                    title_en=one.title_en,
                )
                for one in version.attachments.all()
            ],
        )


WithFiles = tuple[Texts, dict[str, bytes]]
"""And the attachments' bytes, by name."""


def read_texts(folder: Path, kinds: set[str]) -> WithFiles | None:
    """`kinds` are the folder's inputs."""
    path = folder / FILE
    if not path.is_file():
        return None
    try:
        texts = Texts.model_validate(read_toml(read_file(path), FILE))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}." for e in error.errors())
        raise IntakeError(Problem(Text(fault, fault), file=FILE) for fault in faults) from None
    named = [one.file for one in texts.attachments]
    beside = {p.name for p in path.parent.iterdir() if not p.name.startswith((".", "~$"))}
    beside.discard(path.name)
    mismatches = (
        (set(texts.sources) - kinds, Text("It gives sources for inputs that are absent: {names}.")),
        (set(named) - beside, Text("It lists attachments that are not beside it: {names}.")),
        (beside - set(named), Text("It does not list these files as attachments: {names}.")),
    )
    if problems := [
        Problem(text.format(names=listed(sorted(names))), file=FILE)
        for names, text in mismatches
        if names
    ]:
        raise IntakeError(problems)
    return texts, {name: read_file(path.parent / name) for name in named}


def write_texts(folder: Path, version: Version) -> None:
    """Nothing, if the version has none."""
    if document := Texts.of(version).model_dump(exclude_defaults=True):
        path = folder / FILE
        path.parent.mkdir()
        path.write_bytes(tomli_w.dumps(document, multiline_strings=True).encode())
        for attached in version.attachments.all():
            (path.parent / attached.filename).write_bytes(blobs.fetch(attached.blob_id))
