"""Read `2021,,,41168` in a register as that year's total."""

from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import TOTAL_LABEL, Row, SheetTable
from projections.catalogue.dimensions import REGISTER_KINDS

_NESTED = ("scenario", "year", "department", "month", "sex", "age")


def name_blank_totals(table: SheetTable, vocabulary: Vocabulary) -> None:
    """Only where a whole year or place is blank: beside labelled rows, a blank may be unknown."""
    if vocabulary.kind.name not in REGISTER_KINDS:
        return
    stubs = list(table.header.stubs.values())
    for position, name in enumerate(stubs):
        if name in _NESTED[:2] or "blank" in vocabulary.members[name].answered:
            continue
        if all(row.labels[position] for row in table.rows):
            continue
        within = _NESTED[: min(_NESTED.index(name), _NESTED.index("month"))]
        outer = [at for at, other in enumerate(stubs) if other in within]
        labelled = {_block(row, outer) for row in table.rows if row.labels[position]}
        for n, row in enumerate(table.rows):
            if labelled and _block(row, outer) not in labelled:
                labels = (*row.labels[:position], TOTAL_LABEL, *row.labels[position + 1 :])
                table.rows[n] = row._replace(labels=labels)


def _block(row: Row, outer: list[int]) -> tuple:
    return (row.context.get("year"), row.context.get("department"), *(row.labels[n] for n in outer))
