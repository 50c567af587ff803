"""A pytest plugin that lets tests with real transactions empty a database of frozen rows."""

import pytest


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_guards():
    from django.core.management.commands.flush import Command

    from portal.revisions.models import guards

    flush = Command.handle

    def handle(self, **options):
        guards.remove(options["database"])
        flush(self, **options)
        guards.install(options["database"])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Command, "handle", handle)
        yield
