"""Give each level of indented labels a column, where only the deepest rows have figures."""

from portal.intake.files import limits
from portal.intake.files.sheets import Line, Sheet
from portal.intake.labels.number_formats import is_number
from portal.intake.words import Cell, as_text

_MOST_LEVELS = 6


def _depth(line: Line) -> int:
    label = line.cells[0]
    return len(label) - len(label.lstrip()) if isinstance(label, str) and label.strip() else -1


def _is_alone(line: Line) -> bool:
    return not any(cell != "" and as_text(cell) for cell in line.cells[1:])


def unindented(sheet: Sheet) -> Sheet:
    """The same sheet, unless it is such an outline."""
    lines, depths = sheet.lines, [_depth(line) for line in sheet.lines]
    if (deepest := max(depths)) < 1:
        return sheet
    rows = [index for index, depth in enumerate(depths) if depth == deepest]
    if not any(map(is_number, lines[rows[0]].cells[1:])):
        return sheet
    # The first row's own outer labels stand just above it, each less indented than the next.
    start = rows[0]
    while start and 0 <= depths[start - 1] < depths[start] and _is_alone(lines[start - 1]):
        start -= 1
    levels, body = depths[start : rows[0] + 1], range(start, rows[-1] + 1)
    is_outline = all(
        depths[n] == deepest or (depths[n] in levels and _is_alone(lines[n])) for n in body
    )
    is_small = len(lines) * (len(lines[0].cells) + len(levels)) <= limits.MAX_CELLS
    has_blocks = len(body) - len(rows) >= len(levels)
    if not (is_outline and is_small and has_blocks and 1 < len(levels) <= _MOST_LEVELS):
        return sheet
    blanks: list[Cell] = [""] * (len(levels) - 1)
    outer, result = list(blanks), []
    for index, (number, cells) in enumerate(lines):
        if index not in body:
            is_title = _is_alone(lines[index])
            result.append(Line(number, [*cells, *blanks] if is_title else [*blanks, *cells]))
        elif depths[index] == deepest:
            result.append(Line(number, [*outer, *cells]))
        else:
            level = levels.index(depths[index])
            outer[level:] = [cells[0], *blanks[level + 1 :]]
    return sheet._replace(lines=result)
