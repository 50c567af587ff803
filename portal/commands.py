"""What all of Cohorte's commands share."""

from django.core.management.base import BaseCommand


class CohorteCommand(BaseCommand):
    requires_system_checks: list[str] = []
    # Django's options still work, but in --help they would outnumber the command's own.
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--no-color",
        "--force-color",
    }
