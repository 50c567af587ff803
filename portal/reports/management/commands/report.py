from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from portal.reports import jobs
from portal.reports.building import build
from portal.revisions.management.base import PlainCommand, add_version, find_version
from portal.revisions.published import releases


class Command(PlainCommand):
    help = "Write a revision's report: a DOCX to edit, or a PDF to publish."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_version(parser)
        parser.add_argument(
            "--out", type=Path, required=True, metavar="FILE", help="ending in .docx or .pdf"
        )
        parser.add_argument("--lang", choices=jobs.LANGUAGES, default="es", help="default: es")

    def handle(self, *, slug: str, out: Path, number: int | None, lang: str, **_: Any) -> None:
        form = out.suffix.lower().removeprefix(".")
        if form not in jobs.CONTENT_TYPES:
            raise CommandError(f"{out} must end in .docx or .pdf, which says what to write.")
        version = find_version(slug, number)
        if reason := jobs.obstacle(version):
            raise CommandError(reason)
        if version.published_at:
            data = jobs.of_published(releases.get_release(slug, version.number), lang, form)
        else:
            data = build(
                releases.preview(version), lang, [form], lambda stage, _: self.tell(stage.en)
            )[form]
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_bytes(data)
        self.stdout.write(
            f"Wrote the report of {version} ({version.get_state_display().lower()}) to {out}"
        )
