"""Programs that some tests need and that a user's machine may lack. CI has them all."""

import shutil

import pytest


def program(*names, path=None):
    """The first of these that is installed. Without any, skips the test."""
    for name in names:
        if found := shutil.which(name) or (path and shutil.which(name, path=path)):
            return found
    pytest.skip(f"{names[0]} is not installed")
