"""What all of Cohorte's commands share."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.base import BaseCommand


@contextmanager
def importing() -> Iterator[None]:
    """Modules live as long as the process. Searching them for garbage takes a third of a start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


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
