"""How large a file may be. Each limit is well above any real file."""

from portal.intake.problems import IntakeError, refusal
from projections.text import Text

MAX_UPLOAD_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_CELLS = 10_000_000
"""Counted from each sheet's first cell to its far corner, empty cells included."""
MAX_SHEETS = 2_000
MAX_LOOSE_CELLS = 100_000
"""Words outside the rows of any table, which take far longer to read than figures."""
MAX_WORKBOOK_MEMORY = 2 * 2**30
MAX_WORKBOOK_SECONDS = 120


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise too_many_cells()


def too_many_cells() -> IntakeError:
    return refusal(
        Text(
            "The file spans more than the limit of {limit:,.0f} cells. If its table is smaller, "
            "delete the stray cells far below it or to its right."
        ),
        limit=float(MAX_CELLS),
    )
