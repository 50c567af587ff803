from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from portal.commands import CohorteCommand
from portal.operations import translations


class Command(CohorteCommand):
    help = "Extract the interface's messages, update the Spanish catalogues and compile them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("app", nargs="?", choices=translations.sources(), help="default: all")

    def handle(self, *args: Any, app: str | None, **options: Any) -> None:
        left = 0
        for name, source in translations.sources().items():
            if app in (None, name):
                translations.update(source)
                for problem in translations.problems(source):
                    self.stdout.write(f"{name}: {problem}")
                    left += 1
        if left:
            raise CommandError(f"{left} to mend in locale/es/LC_MESSAGES/*.po; then run again.")
