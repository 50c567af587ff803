"""Figures that a file flags, or that its titles and footnotes call provisional."""

import re

from portal.intake.findings import Findings
from portal.intake.labels.number_formats import flagged
from portal.intake.layout.choose_tables import FLAG
from portal.intake.layout.labelled_cells import Entries, labels_of
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.layout.time_labels import warn_of_provisional, year_of
from portal.intake.words import as_text, fold, quote
from projections.text import Text, listed

_PROVISIONAL = re.compile(
    r"(?<!no )(?<!not )\b(?:provisional(?:es)?|provisori[oa]s?|provisoires?|preliminar(?:es|y)?"
    r"|sujet[oa]s? a revision|subject to revision)\b"
)
_LEADING_MARK = re.compile(
    r"(?:(?:not[ae]s?):? )?[(\[]?(\*+|†|[¹²³⁴⁵]|(?:[0-9]{1,2}|[a-z])\b)", re.I
)
_CLOSING_MARK = re.compile(r"(?:[(\[]([0-9a-z*]{1,2})[)\]]|(\*+|†|[¹²³⁴⁵])| ([0-9a-z])/)$", re.I)
_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}\b")
_LOWERED = str.maketrans("¹²³⁴⁵", "12345")


def report_flags(tables: list[SheetTable], entries: Entries, main: str, findings: Findings) -> None:
    """A figure's mark, in its cell or in a column of its own, is not lost with the cell."""
    at = next((n for n, name in enumerate(entries.dimensions) if name in ("year", "date")), None)
    marks: dict[object, str] = {}
    years: dict[str, set] = {}
    for key, source in entries.rows:
        cell, flag = source.cell(main), source.cell(FLAG)
        if isinstance(cell, str) and cell not in marks:
            marks[cell] = flagged(as_text(cell))[1].translate(_LOWERED)
        if mark := marks.get(cell) or (flag and as_text(flag).partition(":")[0]):
            years.setdefault(mark, set()).add(None if at is None else year_of(key[at]))
    notes = _notes_of_provisional(tables)
    explained = {mark for mark in notes.values() if mark}
    provisional: set[int | None] = set()
    for mark, own in sorted(years.items()):
        word = mark.lower()
        if (
            (len(word) <= 3 and "p" in word)
            or word.startswith(("prov", "prelim"))
            or word in explained
        ):
            provisional |= own
        elif mark not in ("A", ":", ".."):  # SDMX's mark of a normal value, and those of none.
            findings.note(
                Text("Figures flagged “{mark}” were read as they stand. Their years: {years}."),
                mark=quote(mark),
                years=listed(sorted(filter(None, own)) or ["—"], most=12),
            )
    if notes:
        members = set() if at is None else {key[at] for key, _ in entries.rows}
        provisional |= _years_noted(notes, tables, set(map(year_of, members)), findings)
    warn_of_provisional(provisional, findings)
    if provisional == {None}:
        findings.warn(Text("The file marks some figures as provisional."))


def _notes_of_provisional(tables: list[SheetTable]) -> dict[str, str]:
    """Each title, heading or note that says so, with the mark that it explains, if any."""
    lines = [" ".join(line.filled().values()) for table in tables for line in table.prose]
    lines += [text for t in tables for row in t.header.rows for text in row.cells.values()]
    return {
        text: mark[1].lower().translate(_LOWERED) if (mark := _LEADING_MARK.match(text)) else ""
        for text in lines
        if _PROVISIONAL.search(fold(text))
    }


def _closing_mark(text: str) -> str:
    match = _CLOSING_MARK.search(text)
    return "".join(match.groups("")).lower().translate(_LOWERED) if match else ""


def _years_noted(
    notes: dict[str, str], tables: list[SheetTable], present: set[int | None], findings: Findings
) -> set[int | None]:
    """Those that bear a note's mark, or that it names. A note of the whole table is quoted."""
    labels = {
        text
        for table in tables
        for name in table.dimensions & {"year", "date"}
        for text, _, _ in labels_of(name, table)
    }
    titles = [text for table in tables for text in table.titles]
    titles += [text for t in tables for row in t.header.rows for text in row.cells.values()]
    marks_of_all = {_closing_mark(text) for text in titles if text not in labels}
    found: set[int | None] = set()
    for note, mark in notes.items():
        marked = [text for text in labels if mark and _closing_mark(text) == mark]
        if named := _YEAR.findall(" ".join(marked) or note):
            found |= present & set(map(int, named))
        elif not mark or mark in marks_of_all:  # Otherwise it is the key to a mark.
            findings.warn(
                Text("The file speaks of provisional figures: “{note}”."), note=quote(note)
            )
    return found
