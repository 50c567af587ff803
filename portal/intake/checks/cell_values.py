"""Read the cells of figures under one decimal mark, and check each on its own."""

import math
from decimal import Decimal

from portal.intake import causes
from portal.intake.checks.records import Figures
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.members import TOTAL, Aside
from portal.intake.labels.number_formats import DASHES, MARKS, Written, is_no_data, written
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.labelled_cells import Entries, Key, Source
from portal.intake.layout.territory_labels import ONE_PER_TERRITORY
from portal.intake.layout.unread_parts import places_text
from portal.intake.problems import Place
from portal.intake.tidy import unshielded
from portal.intake.words import Percentage, as_text, quote
from projections.catalogue.dimensions import (
    BIRTHS,
    DEATHS,
    PER_THOUSAND,
    PERCENT,
    PERSONS,
    RATIO,
    REGISTER_KINDS,
    UNDIVIDED,
)
from projections.catalogue.specs import Column
from projections.text import Text, same

_LARGEST = 1e15


def numbers_written(entries: Entries, vocabulary: Vocabulary) -> dict[str, Written]:
    """Every distinct text among the figures, with what it may be worth."""
    measures = [c.name for c in vocabulary.kind.columns if not c.is_text]
    cells = (source.cell(name) for name in measures for _, source in entries.rows)
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    return {text: written(as_text(text)) for text in texts}


def figures_of(
    entries: Entries,
    numbers: dict[str, Written],
    mark: str,
    vocabulary: Vocabulary,
    findings: Findings,
) -> Figures:
    figures = Figures(vocabulary, list(entries.dimensions), omitted=entries.omitted)
    cells, main = _Cells(numbers, mark, findings), vocabulary.main
    others = [c for c in vocabulary.kind.columns if c.name in entries.measures]
    others = [column for column in others if column is not main or main.is_text]
    figures.others = {column.name: {} for column in others}
    blanks, repeats, are_echoes = [], [], not others
    parts: set[tuple] = set()
    for key, source in entries.rows:
        value = math.nan if main.is_text else cells.number(source, main)
        if value is None:
            blanks.append((key, source))
        elif None in key:
            figures.rejected.add(key)
        elif entries.added is not None and _is_new_part(key, source, entries.added, parts):
            figures.values[key] = figures.values.get(key, 0.0) + value
            figures.sources.setdefault(key, source)
        elif key in figures.values and figures.takes_several:
            texts = figures.others[main.name]
            texts[key] = f"{texts.get(key)}\n{cells.other(source, main)}"
        elif key in figures.values:
            repeats.append((key, source))
            are_echoes &= source.sheet != figures.sources[key].sheet
            are_echoes &= math.isclose(value, figures.values[key], rel_tol=1e-12)
        else:
            figures.values[key], figures.sources[key] = value, source
            for column in others:
                if (other := cells.other(source, column)) is not None:
                    figures.others[column.name][key] = other
    if repeats:
        (_note_echoes if are_echoes else _report_repeats)(repeats, figures, findings)
    _report_blanks(blanks, figures, findings)
    return figures


def _is_new_part(key: Key, source: Source, columns: list[int], parts: set[tuple]) -> bool:
    cells = [source.line.cells[column] for column in columns]
    # Under a merged label, only the row tells the parts apart.
    part = (key, *source.columns.values(), *(cell or source.line.number for cell in cells))
    is_new = part not in parts
    parts.add(part)
    return is_new


class _Cells:
    def __init__(self, numbers: dict[str, Written], mark: str, findings: Findings) -> None:
        self.numbers, self.mark, self.findings = numbers, mark, findings
        self.choice = Written._fields.index(mark)

    def number(self, source: Source, column: Column) -> float | None:
        """None if the cell is blank, and NaN once it is reported as wrong."""
        cell = source.cell(column.name)
        value = cell if isinstance(cell, float) else self.numbers[cell][self.choice]
        if value == 0 and not _is_count(column) and as_text(cell) in DASHES:
            return None  # Nobody may have been counted, but a rate or a level is never nil.
        if value is not None and abs(value) < _LARGEST:
            if type(cell) is float or (isinstance(cell, str) and "%" not in cell):
                return value
            places = 2 if isinstance(cell, Percentage) else 0
            if (own := _places_from_percent(column)) is not None:
                return _shifted(value, places + own)
            cell = f"{_shifted(value, 2):g}%" if places else cell
        elif is_no_data(as_text(cell)):
            return None
        is_other = isinstance(cell, str) and value is None and any(self.numbers[cell])
        mixed = Text(" The file's other numbers have {mark}.").format(mark=MARKS[self.mark])
        self.findings.problem(
            source.place(column.name),
            Text("Expected a number ({unit}), but found “{text}”.{hint}"),
            causes.NUMBERS,
            unit=column.unit,
            text=quote(as_text(cell)),
            hint=mixed if is_other else "",
        )
        return math.nan

    def other(self, source: Source, column: Column) -> float | str | None:
        text = as_text(source.cell(column.name))
        if column.is_text:
            value: float | str | None = unshielded(text) or None
        else:
            value = None if text in DASHES else self.number(source, column)
        if value is None and column.required:
            self.findings.problem(
                source.place(column.name),
                Text("“{label}” is blank."),
                label=column.label,
            )
        return value


def _is_weight(column: Column) -> bool:
    return column.unit.en.startswith("weight")


def _is_count(column: Column) -> bool:
    return column.unit in (PERSONS, BIRTHS, DEATHS) or _is_weight(column)


def _places_from_percent(column: Column) -> int | None:
    """How far the decimal point moves from a percentage to the column's unit, if it can be one."""
    if column.unit == PERCENT or _is_weight(column):
        return 0
    if column.unit == PER_THOUSAND:
        return 1
    is_fraction = column.per_thousand or column.unit == RATIO or column.maximum == 1
    return -2 if is_fraction else None


def _shifted(value: float, places: int) -> float:
    return float(Decimal(repr(value)).scaleb(places))


def _note_echoes(repeats: list[tuple[Key, Source]], figures: Figures, findings: Findings) -> None:
    """A sheet of single ages has the same totals and open group as one of age groups."""
    findings.note(
        Text("Figures that another sheet gives alike were counted once ({count}): {places}."),
        count=len(repeats),
        places=places_text([s.place(figures.vocabulary.main.name) for _, s in repeats[:5]]),
    )


def _report_repeats(
    repeats: list[tuple[Key, Source]], figures: Figures, findings: Findings
) -> None:
    if _ask_for_sheet(repeats, figures, findings):
        return
    if len(repeats) >= max(2, len(figures.values) / 2):
        findings.problem(
            NOWHERE,
            Text(
                "Many rows are duplicates. A column that tells them apart may be missing, empty or "
                "under a heading that was not understood."
            ),
            causes.REPEATS,
        )
    for key, source in repeats:
        if findings.is_full:
            findings.unlisted += 1
            continue
        findings.problem(
            source.place(figures.vocabulary.main.name),
            Text("Duplicate: {row} is already given at {first}."),
            causes.REPEATS,
            row=figures.described(key),
            first=figures.place(key).text,
        )


def _ask_for_sheet(repeats: list[tuple[Key, Source]], figures: Figures, findings: Findings) -> bool:
    """Sheets that repeat most of each other's rows are alternatives, not parts."""
    if len(repeats) < len(figures.values) / 2 or findings.choices.get("sheet") == ONE_PER_TERRITORY:
        return False
    if any(source.sheet == figures.sources[key].sheet for key, source in repeats):
        return False
    sources = [*figures.sources.values(), *(source for _, source in repeats)]
    options = {str(source.sheet): same(source.sheet) for source in sources}
    if len(options) > 2 and "department" in {*figures.vocabulary.on_scale("territory")} - {
        *figures.dimensions
    }:
        options[ONE_PER_TERRITORY] = Text("All of them: each sheet is a territory")
    question = Text("Several sheets give figures for the same rows. Which one should be read?")
    findings.ask("sheet", question, options)
    return True


def _beside_figures(blanks: list[tuple[Key, Source]], figures: Figures) -> list[tuple[Key, Source]]:
    """Without the parts of a register's year that has only its total, which lacks nothing."""
    if figures.kind.name not in REGISTER_KINDS:
        return blanks
    details = [name for name in UNDIVIDED if name in figures.dimensions]
    for name in (*details, "department") if blanks else ():
        if name in figures.dimensions:
            at, block = figures.dimensions.index(name), figures.apart_from(name, *details)
            wholes = (TOTAL, figures.vocabulary.territory.code)
            lone = {
                own
                for own, rows in figures.grouped(name, *details).items()
                if all(row[at] in wholes for row in rows)
            }
            blanks = [(k, s) for k, s in blanks if k[at] in wholes or block(k) not in lone]
    return blanks


def _report_blanks(blanks: list[tuple[Key, Source]], figures: Figures, findings: Findings) -> None:
    main = figures.vocabulary.main.name
    ends = [
        figures.dimensions.index(n) for n in ("origin", "destination") if n in figures.dimensions
    ]
    places: list[Place] = [
        source.place(main)
        for key, source in _beside_figures(blanks, figures)
        if not any(isinstance(member, Aside) for member in key)
        and not (len(ends) == 2 and key[ends[0]] == key[ends[1]])
    ]
    if not figures.values and not figures.rejected:
        findings.problem(
            places[0] if places else NOWHERE,
            Text("The table has no figures."),
        )
    elif places:
        findings.warn(
            Text("Cells with no figure were left out, not taken as zero ({count}): {places}."),
            count=len(places),
            places=places_text(places),
        )
