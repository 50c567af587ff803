"""Programs that some tests need and that a user's machine may lack. CI has them all."""

import os
import shutil

import pytest


def program(*names, path=None):
    """The first of these that is installed. Without any, skips the test, or in CI fails it."""
    for name in names:
        if found := shutil.which(name) or (path and shutil.which(name, path=path)):
            return found
    give_up = pytest.fail if os.environ.get("COHORTE_TESTS_SKIP_NOTHING") else pytest.skip
    give_up(f"{names[0]} is not installed")
