from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from portal.revisions import status
from portal.revisions.management.base import PlainCommand, add_version, find_version
from portal.revisions.running import verification


class Command(PlainCommand):
    help = "Recompute a revision from its stored inputs and compare it with its stored tables."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_version(parser)
        parser.add_argument(
            "--repair",
            action="store_true",
            help="rewrite a damaged table if the recomputed one has the very same checksum",
        )

    def handle(self, *, slug: str, number: int | None, repair: bool, **_: Any) -> None:
        version = find_version(slug, number)
        run = status.results(version)
        if run is None or status.is_stale(version, run):
            raise CommandError(status.results_obstacle(version))
        findings = verification.verify(version, run, repair=repair)
        for finding in findings:
            self.stdout.write(f"{finding.subject}: {finding.verdict}")
        corrections = {one.name: one for finding in findings for one in finding.corrections}
        for one in corrections.values():
            self.stdout.write(f"Correction {one.name}, in Cohorte {one.release}: {one.wrong}")
        if faults := sum(not finding.sound for finding in findings):
            raise CommandError(f"{version} does not verify: {faults} of the above failed.")
        aside = " but for the corrections above" if corrections else ""
        self.stdout.write(f"{version} verifies: recomputing it shows no difference{aside}.")
