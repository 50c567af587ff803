"""Where tests find files. The reference data is not ours to carry, so it may be absent."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
FIGURES = ROOT / "tests" / "figures"
EXAMPLES = ROOT / "portal" / "examples"

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the reference data is not in ../shared/data"
)
