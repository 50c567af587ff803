"""The portal: intake, a revision's life, tables, the API and the pages."""

from pathlib import Path

from projections.text import add_catalogue

__version__ = "0.3.0"

_HERE = Path(__file__).resolve().parent
# The wheel carries the checkout's templates/ inside this package.
TEMPLATE_FOLDER = (_HERE if (_HERE / "templates").is_dir() else _HERE.parent) / "templates"

add_catalogue(_HERE / "locale")
