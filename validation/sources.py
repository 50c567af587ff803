"""Where the figures to compare against are. The reference data is not ours to carry."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
FIGURES = ROOT / "tests" / "figures"
