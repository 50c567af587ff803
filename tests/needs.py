"""Programs that some tests need and that a user's machine may lack. CI has them all."""

import shutil

import pytest

from tests.paths import DATA


def program(*names, path=None):
    """The first of these that is installed. Without any, skips the test."""
    for name in names:
        if found := shutil.which(name) or (path and shutil.which(name, path=path)):
            return found
    pytest.skip(f"{names[0]} is not installed")


needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the reference data is not in ../shared/data"
)
