"""Where tests, validation and benchmarks find files. The reference data may be absent."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
FIGURES = ROOT / "tests" / "figures"
EXAMPLES = ROOT / "portal" / "examples"
