"""Unpack a workbook from standard input to standard output, as a program of its own.

Calamine allocates each sheet out to its far corner, and aborts the whole process when it cannot
(tafia/calamine#693), as it does on some damaged files. Here that costs only this process.
It imports nothing of Cohorte's, so that it starts at once.
"""

import datetime
import importlib
import io
import marshal
import resource
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

TOO_MANY_CELLS, TOO_MANY_SHEETS, PASSWORD = 10, 11, 12


def _plain(cell: object) -> str | float:
    if type(cell) is int:
        return float(cell)
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return str(cell)


def _sheets(data: bytes, cells_left: int, most_sheets: int) -> list[tuple[str, bool, Any]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(book.sheets_metadata) > most_sheets:
        sys.exit(TOO_MANY_SHEETS)
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        if sheet.end is None:
            continue
        cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells_left < 0:
            sys.exit(TOO_MANY_CELLS)
        rows = [
            [cell if type(cell) in (str, float) else _plain(cell) for cell in row]
            for row in sheet.to_python(skip_empty_area=False)
        ]
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return sheets


def _as_displayed(data: bytes, sheets: dict[str, Any]) -> list[tuple[str, int, int]] | None:
    """Rewrite the cells that show more than they hold, and list those that are percentages."""
    sys.path.append(str(Path(__file__).parent))
    appearance, percentages = importlib.import_module("appearance"), []
    try:
        for name, row, column, look in appearance.looks(data):
            rows = sheets.get(name, ())
            if row < len(rows) and column < len(rows[row]):
                cell = rows[row][column] = appearance.shown(rows[row][column], look)
                if look.is_percentage and type(cell) is float:
                    percentages.append((name, row, column))
    except MemoryError:
        raise
    except Exception:  # Calamine forgives damage that these readers do not. The user is warned.
        return None
    return percentages


def main(most_cells: int, most_sheets: int, memory: int) -> None:
    for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory)):
        with suppress(ValueError, OSError):  # Already lower, or macOS, which has no such limit.
            resource.setrlimit(limit, (most, most))
    try:
        data = sys.stdin.buffer.read()
        sheets = _sheets(data, most_cells, most_sheets)
        percentages = _as_displayed(data, {name: rows for name, _, rows in sheets})
        sys.stdout.buffer.write(marshal.dumps((sheets, percentages)))
    except PasswordError:
        sys.exit(PASSWORD)
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
