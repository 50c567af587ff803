"""Read the rows under a header: figures, section labels, and the blanks of merged cells."""

from portal.intake.files.sheets import Line
from portal.intake.labels.members import TOTAL, TOTAL_WORDS
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.titles import is_note
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import TOTAL_LABEL, Context, Row, SheetTable, is_sparse
from portal.intake.words import Cell, as_text, fold


class Body:
    def __init__(
        self, table: SheetTable, sample: list[Line], context: Context, vocabulary: Vocabulary
    ) -> None:
        self.table, self.context, self.vocabulary = table, context, vocabulary
        self.header = header = table.header
        self.stubs = list(header.stubs)
        self.members = [vocabulary.members[name] for name in header.stubs.values()]
        self.is_free = [members.dimension.scale == "text" for members in self.members]
        self.is_sparse = [is_sparse([as_text(x.cells[c]) for x in sample]) for c in self.stubs]
        self.may_be_blank = [
            name == "scenario"
            or (name not in vocabulary.required and _is_empty(column, table, sample))
            for column, name in header.stubs.items()
        ]
        taken = {*header.stubs.values(), *header.across}
        self.sectional = [name for name in vocabulary.members if name not in taken]
        titled = {column for row in header.rows for column in row.cells}
        unread = {*self.stubs, *header.aside}
        self.columns = sorted(header.used - unread or titled - unread)
        self.above: tuple[str, ...] = ("",) * len(self.stubs)
        self._known: list[dict[Cell, str]] = [{} for _ in self.stubs]
        # A column with words on every row has no sections: Georgia is not more of Florida.
        self.margin = [
            column
            for column in range(header.start or 0)
            if column not in unread and not _is_full(column, self.columns[:1], sample)
        ]
        self._strangers: set[str] = set()
        """Labels of the last stub that are not understood, and have been seen to head a row."""
        for row in header.rows:
            for column in sorted(row.cells.keys() - row.dimensions.keys()):
                if column < (header.start or 0) and column not in self.columns:
                    self._take_corner(column, row.cells[column])

    def take_plain_row(self, line: Line) -> bool:
        """Take a row if it has figures and a known label in every stub, as nearly all do."""
        cells = line.cells
        if not self.stubs or not self.columns or cells[self.columns[0]] == "":
            return False
        labels = tuple(map(dict.get, self._known, map(cells.__getitem__, self.stubs)))
        if None in labels and not (labels := self._learn(line)):
            return False
        if all(self.is_free):  # Any words pass for labels here, a note's or a header's too.
            if cells == self.header.rows[-1].line.cells or self._is_note(line):
                return False
        elif self.header.across and self._repeats_header(line):
            return False
        self._add(line, labels)  # type: ignore[arg-type]
        return True

    def take_cells(self, line: Line) -> None:
        """Take a row of a file whose format leaves no doubt that it is one."""
        if not self.take_plain_row(line):
            self._add(line, tuple(self._labels(line)))

    def may_end_at(self, line: Line) -> bool:
        """Whether a line that is no plain row may be the next table's header."""
        if not self.stubs or self.is_free[-1] or self._repeats_header(line):
            return True
        label = as_text(line.cells[self.stubs[-1]])
        return self.members[-1].member(label) is None and label not in self._strangers

    def take_row(self, line: Line) -> bool:
        """Take a row with blank, foreign or wrong labels, or with no figures. False for prose."""
        labels = self._labels(line)
        known = [m.member(text) is not None for m, text in zip(self.members, labels, strict=True)]
        is_section = self._take_sections(line, labels, known)
        if not any(self.vocabulary.is_value(line.cells[column]) for column in self.columns):
            return is_section or self._take_empty_row(line, labels, known)
        if labels and not any(labels):
            self.table.unlabelled.append(line)
        else:
            self._add(line, self._completed(labels))
            if labels and labels[-1] and not known[-1]:
                self._strangers.add(labels[-1])
        return True

    def _labels(self, line: Line) -> list[str]:
        return [as_text(line.cells[column]) for column in self.stubs]

    def _learn(self, line: Line) -> tuple[str, ...]:
        """A row's labels if all are understood, remembered by their cells."""
        labels = self._labels(line)
        for position, (members, text) in enumerate(zip(self.members, labels, strict=True)):
            if members.member(text) is None and (text or not self.may_be_blank[position]):
                return ()
            self._known[position][line.cells[self.stubs[position]]] = text
        return tuple(labels)

    def _is_note(self, line: Line) -> bool:
        label = as_text(line.cells[self.stubs[0]])
        return ": " in label and is_note(label)

    def _repeats_header(self, line: Line) -> bool:
        return any(
            len(run.labels) > 1
            and not run.is_bare
            and all(as_text(line.cells[column]) == text for column, text in run.labels.items())
            for _, run in self.header.across.values()
        )

    def _take_corner(self, column: int, text: str) -> None:
        """A block's label in the corner of its header."""
        if self._take_section(text):
            return
        if column in self.stubs[:-1]:
            position = self.stubs.index(column)
            if self.members[position].member(text) is not None:
                self.above = (*self.above[:position], text, *self.above[position + 1 :])
        elif fold(text) in TOTAL_WORDS:
            self.context.open_total()

    def _take_section(self, text: str) -> bool:
        if dimension := self.vocabulary.owner(text, self.sectional):
            self.context.open_section(dimension, text)
        return bool(dimension)

    def _take_sections(self, line: Line, labels: list[str], known: list[bool]) -> bool:
        """`Mujeres` among the ages opens a section, and its own figures are the total of ages."""
        opened = [
            column for column in self.margin if self._take_section(as_text(line.cells[column]))
        ]
        for position, text in enumerate(labels):
            if not known[position] and self._take_section(text):
                opened.append(self.stubs[position])
                labels[position] = TOTAL_LABEL
        return bool(opened)

    def _take_empty_row(self, line: Line, labels: list[str], known: list[bool]) -> bool:
        """Labels with no figures: a row left blank, or an outer label over the rows below."""
        is_alone = len(line.filled()) == 1
        if not labels or (is_alone and _are_totals(labels)):
            return False
        if all(self.is_free):
            is_row = all(known) and not (is_alone and " " in labels[0])
        else:
            is_row = any(k and not free for k, free in zip(known, self.is_free, strict=True))
        if is_row and labels[-1]:
            self._add(line, self._completed(labels))
        elif is_row and all(k or not text for k, text in zip(known, labels, strict=True)):
            self.above = tuple(
                text or above for text, above in zip(labels, self.above, strict=True)
            )
        else:
            return False
        return True

    def _completed(self, labels: list[str]) -> tuple[str, ...]:
        """Fill the blanks that merged cells and pivot tables leave."""
        is_outer, is_summary, is_grand_total = True, False, _are_totals(labels)
        for position, (members, text) in enumerate(zip(self.members, labels, strict=True)):
            if self.may_be_blank[position] and not text:
                continue
            if text:
                is_outer = False
                is_summary |= self.is_sparse[position] or members.member(text) == TOTAL
            elif is_outer and self.is_sparse[position]:
                labels[position] = self.above[position]
            elif is_summary or is_grand_total:
                labels[position] = TOTAL_LABEL
        return tuple(labels)

    def _add(self, line: Line, labels: tuple[str, ...]) -> None:
        rows, context = self.table.rows, self.context
        if context.sections and not _are_totals(labels):
            # If rows start again after "Total", it was the head of a block and not the foot of one.
            if labels in context.seen and rows and _are_totals(rows[-1].labels):
                context.open_total()
                rows[-1] = rows[-1]._replace(context=context.labels)
            context.seen.add(labels)
        self.above = labels
        rows.append(Row(line, labels, context.labels))


def _are_totals(labels: list[str] | tuple[str, ...]) -> bool:
    return any(labels) and all(fold(text) in TOTAL_WORDS for text in labels if text)


def _is_empty(column: int, table: SheetTable, sample: list[Line]) -> bool:
    corners = (row.line for row in table.header.rows if column not in row.dimensions)
    return not any(as_text(line.cells[column]) for line in (*corners, *sample))


def _is_full(column: int, figures: list[int], sample: list[Line]) -> bool:
    rows = [line for line in sample if any(is_number(line.cells[c]) for c in figures)]
    labels = [as_text(line.cells[column]) for line in rows]
    return all(labels) and len(set(labels)) > 1
