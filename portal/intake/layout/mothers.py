"""Fertility is women's, though a database may give it a row for each sex."""

from portal.intake.findings import Findings
from portal.intake.labels.dimensions import Sexes
from portal.intake.labels.number_formats import is_no_data, written
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.selection import ROWS, spare_columns
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.words import as_text
from projections.catalogue.dimensions import SEX
from projections.text import Text

_KINDS = ("fertility_rates", "tfr", "department_fertility")


def keep_women(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """Where the men's rows have only zeros. Otherwise the sex may be the child's, and is asked."""
    if vocabulary.kind.name not in _KINDS:
        return
    main = vocabulary.main.name
    figures = [one.columns[main] for one in table.header.series if main in one.columns]
    for column in spare_columns(table) if figures else ():
        sexes, labels = Sexes(SEX), table.labels_in(column)
        members = {label: sexes.member(label) for label in set(labels)}
        if None in members.values() or not 1 < len(members) <= 3:
            continue
        found = sexes.settle({k: m for k, m in members.items() if m}, Findings({}))
        rows = [(found[label], row) for label, row in zip(labels, table.rows, strict=True)]
        men = [as_text(row.line.cells[c]) for sex, row in rows if sex == "male" for c in figures]
        women = [row for sex, row in rows if sex == "female"]
        if men and women and all(is_no_data(text) or 0 in written(text) for text in men):
            table.rows, table.header.aside[column] = women, ROWS
            findings.note(
                Text("The men's rows in column {column} have only zeros. The women's were read."),
                column=table.header.name(column),
            )
            return
