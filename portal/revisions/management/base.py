"""What the commands share."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.management.base import CommandError
from django.utils import translation

from portal.commands import CohorteCommand
from portal.intake.folder import Folder
from portal.intake.problems import IntakeError
from portal.revisions.errors import Refused
from portal.revisions.models import RELEASED, Version
from portal.revisions.storing.blobs import CorruptTable
from projections.report import Note, Report
from projections.text import ProjectionError


class PlainCommand(CohorteCommand):
    """Speaks English, and fails with a message that names the cause."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            with translation.override("en"):
                return super().execute(*args, **options)
        except (Refused, IntakeError, ProjectionError, CorruptTable) as error:
            raise CommandError(error) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise CommandError(f"{error.filename}: {error.strerror}.") from None

    def tell(self, message: str, ending: str = "\n") -> None:
        """On standard error, which leaves standard output for results."""
        self.stderr.write(message, style_func=str, ending=ending)

    def tell_notes(self, notes: Iterable[Note], about: str = "") -> None:
        for note in notes:
            self.tell(f"{note.level.capitalize()}{about and f' ({about})'}: {note.text}")

    def tell_folder(self, folder: Folder) -> None:
        for file in folder.files.values():
            self.tell_notes(file.reading.notes, file.filename)

    def tell_reports(self, reports: Mapping[str, Report]) -> None:
        """What the first scenario has already said is not repeated for the others."""
        told: list[Note] = []
        for scenario, report in reports.items():
            about = scenario if scenario != next(iter(reports)) else ""
            self.tell_notes([note for note in report.notes if note not in told], about)
            told += report.notes
            for check in report.checks:
                if not check.passed:
                    self.tell(
                        f"Failed check ({scenario}): {check.label}: "
                        f"{check.value:g}, where the limit is {check.limit:g}"
                    )


def add_choices(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--choose",
        action="append",
        default=[],
        type=_answer,
        metavar="QUESTION=ANSWER",
        help="answer a question about a file that can be read in two ways",
    )


def add_version(parser: ArgumentParser) -> None:
    parser.add_argument("slug", help="the revision's short name")
    parser.add_argument(
        "--number", type=int, help="which version (default: the latest released, else the draft)"
    )


def find_version(slug: str, number: int | None) -> Version:
    versions = Version.objects.filter(revision__slug=slug).order_by("number")
    if not versions.exists():
        slugs = sorted(set(Version.objects.values_list("revision__slug", flat=True)))
        others = f" There are: {', '.join(slugs)}." if slugs else ""
        raise CommandError(f"There is no revision named “{slug}”.{others}")
    if number is None:
        return versions.filter(state__in=RELEASED).last() or versions.get()
    if version := versions.filter(number=number).first():
        return version
    known = ", ".join(str(version.number) for version in versions)
    raise CommandError(f"“{slug}” has no version {number}. Its versions are: {known}.")


def _answer(text: str) -> tuple[str, str]:
    question, equals, answer = text.partition("=")
    if not (question and equals):
        raise ArgumentTypeError("expected QUESTION=ANSWER")
    return question, answer
