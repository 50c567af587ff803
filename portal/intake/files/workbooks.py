"""Read XLSX, XLS and ODS workbooks within the limits."""

import io
import marshal
import subprocess
import sys
import zipfile

from portal.intake.files import limits, workbook_process
from portal.intake.findings import Findings
from portal.intake.problems import refusal
from portal.intake.words import Cell, Percentage
from projections.text import Text

_DAMAGED = Text(
    "The file is damaged, or is not an XLSX, XLS or ODS workbook. Open it and save it again."
)
_DAMAGED_OR_HUGE = Text(
    "The file is damaged, or spans far more than the limit of {cells:,.0f} cells."
)
_NO_FORMATS = Text(
    "The workbook's formats could not be read, so percentages and raised footnote marks may be "
    "misread. Open it and save it again."
)
_REFUSALS = {
    workbook_process.PASSWORD: Text("The workbook has a password. Save a copy without one."),
    workbook_process.TOO_MANY_SHEETS: Text(
        "The workbook has more than the limit of {sheets} sheets."
    ),
}


def workbook_sheets(data: bytes, findings: Findings) -> list[tuple[str, bool, list[list[Cell]]]]:
    """Each sheet's name, whether it is visible, and its rows. Dates come as ISO text."""
    if data.startswith(b"PK"):
        _check_unpacked_size(data)
    bounds = (limits.MAX_CELLS, limits.MAX_SHEETS, limits.MAX_WORKBOOK_MEMORY)
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__, *map(str, bounds)],
            input=data,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise refusal(
            Text("The workbook could not be opened in {seconds} seconds. Save its table as CSV."),
            seconds=limits.MAX_WORKBOOK_SECONDS,
        ) from None
    if done.returncode == 0:
        sheets, percentages = marshal.loads(done.stdout)
        if percentages is None:
            findings.warn(_NO_FORMATS)
        rows = {name: own for name, _, own in sheets}
        for name, row, column in percentages or ():
            rows[name][row][column] = Percentage(rows[name][row][column])
        return sheets
    if done.returncode == workbook_process.TOO_MANY_CELLS or b"memory allocation" in done.stderr:
        raise limits.too_many_cells()
    # Calamine has a limit of its own for ODS, and does not tell it from damage.
    otherwise = _DAMAGED_OR_HUGE if b"META-INF" in data else _DAMAGED
    raise refusal(
        _REFUSALS.get(done.returncode, otherwise),
        sheets=limits.MAX_SHEETS,
        cells=float(limits.MAX_CELLS),
    )


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise refusal(_DAMAGED) from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise refusal(
            Text("Unpacked, the workbook is larger than the limit of {limit} MB."),
            limit=limits.MAX_UNPACKED_BYTES // 2**20,
        )
