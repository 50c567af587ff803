"""Choose the tables of a file that hold the input, and complete what their headers lack."""

from portal.intake.files.sheets import Sheet
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL
from portal.intake.labels.number_formats import flagged, is_no_data
from portal.intake.labels.subjects import is_told_apart, subjects_in
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout import selection, territory_labels
from portal.intake.layout.column_roles import Series
from portal.intake.layout.missing_columns import explain_absence, has_measure, lacked_by, supply
from portal.intake.layout.mothers import keep_women
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.layout.side_by_side import refuse_side_by_side
from portal.intake.layout.time_labels import split_months
from portal.intake.layout.unread_parts import report_leftovers
from portal.intake.problems import Place, answer_name, column_letters, matching
from portal.intake.words import as_text, fold, phrases, quote, suggestion
from projections.catalogue.registry import INPUT_KINDS
from projections.text import Text, same

FLAG = "flag"
"""Stands among a series' measures for the column that says which figures are provisional."""
_FLAG_HEADINGS = phrases("obs flag, obs status, flag, flags, flag and footnotes")
_PLAIN_HEADINGS = phrases("data, dato, datos, number, freq, frequency, obs, estimate, estimación")


def chosen_tables(
    sheets: list[Sheet],
    found: list[SheetTable],
    filename: str,
    vocabulary: Vocabulary,
    findings: Findings,
) -> list[SheetTable]:
    """The tables that have every required column. IntakeError if there is none."""
    tables = [t for t in found if _has_figures(t, vocabulary)] or [t for t in found if t.rows]
    # A workbook's summaries have no ages, and must not decide what its other sheets are asked.
    by_age = [t for t in tables if "age" in t.dimensions and "age" in vocabulary.required]
    likely = by_age if by_age and "age" not in findings.choices else tables
    _narrow(likely, vocabulary, findings)
    if any("department" in table.stated for table in likely):
        territory_labels.name_by_titles(likely)
    for name in vocabulary.members:
        supply(name, likely, filename, vocabulary, findings)
    labelled = [table for table in likely if table.dimensions.issuperset(vocabulary.required)]
    refuse_side_by_side(labelled, vocabulary, findings)
    chosen = [table for table in likely if not lacked_by(table, vocabulary)]
    is_explained = findings.questions.keys() - {"department", *([] if labelled else ["column"])}
    if not chosen and not is_explained:
        explain_absence(sheets, likely or found, vocabulary, findings)
    if not chosen:
        raise findings.error()
    territory_labels.name_by_sheets(chosen, vocabulary, findings)
    _check_names_of_sheets(chosen, vocabulary, findings)
    _doubt_titles(chosen, vocabulary, findings)
    for table in chosen:
        table.is_read = True
    skipped = [(table, lacked_by(table, vocabulary)) for table in tables if not table.is_read]
    report_leftovers(sheets, chosen, skipped, vocabulary, findings)
    return chosen


def _narrow(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> None:
    """Leave each table with the rows and columns of one input, or stop to ask which they are."""
    for table in tables:
        selection.keep_chosen_rows(table, vocabulary, findings)
        _drop_empty_columns(table, vocabulary)
        _find_flags(table)
    _find_values(tables, vocabulary, findings)
    asked = set(findings.questions)
    complete = [table for table in tables if not lacked_by(table, vocabulary)]
    for table in tables:
        if table.header.stubs or table.header.across:
            territory_labels.find_territory_column(table, vocabulary, findings)
        territory_labels.join_codes_and_names(table, vocabulary, findings)
        split_months(table, vocabulary)
    for table in complete or tables:
        keep_women(table, vocabulary, findings)
        selection.settle_rows(table, vocabulary, findings)
        selection.settle_columns(table, vocabulary, findings)
    if findings.questions.keys() - asked:  # Anything else found would be about the wrong rows.
        raise findings.error()


def _find_flags(table: SheetTable) -> None:
    header = table.header
    flags = [c for c, text in header.rows[-1].cells.items() if fold(text) in _FLAG_HEADINGS]
    if flags and not header.across and flags[0] not in header.used:
        header.series = header.series or [Series({}, {})]
        header.series[0].columns[FLAG] = flags[0]
    # Eurostat's workbooks have a column with no heading after each year's.
    for series in header.series if header.across else []:
        column = max(series.columns.values()) + 1
        if column < len(table.sheet.lines[0].cells) and not header.title(column):
            marks = {as_text(row.line.cells[column]) for row in table.rows} - {""}
            if marks and all(flagged(f"0 {mark}")[1] for mark in marks):
                series.columns[FLAG] = column


def _has_figures(table: SheetTable, vocabulary: Vocabulary) -> bool:
    stubs = table.header.stubs
    cells = (c for row in table.rows for n, c in enumerate(row.line.cells) if n not in stubs)
    return any(map(vocabulary.is_value, cells))


def _drop_empty_columns(table: SheetTable, vocabulary: Vocabulary) -> None:
    """A template's optional column that was left empty is as good as absent."""
    for column, name in list(table.header.stubs.items()):
        at, members = list(table.header.stubs).index(column), vocabulary.members[name]
        labels = {row.labels[at] for row in table.rows} - {""}
        is_empty = all(x == "_Z" or (is_no_data(x) and members.member(x) is None) for x in labels)
        if is_empty and name not in vocabulary.required:
            table.drop_stub(column)


def _find_values(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> None:
    """Settle the column of figures in long tables that name none, or several."""
    main = vocabulary.main.name
    any_is_named = any(has_measure(table, main) for table in tables)
    for table in tables:
        header = table.header
        if header.across or len(header.rivals) == 1 or (any_is_named and not header.rivals):
            continue
        candidates = header.rivals or _spare_columns(table, vocabulary)
        if not candidates and header.series and "mx" in header.series[0].columns:
            candidates = [header.series[0].columns.pop("mx")]  # Rates alone: asked about later.
        if (column := _chosen_column(candidates, table, vocabulary, findings)) is not None:
            header.series = header.series or [Series({}, {})]
            header.series[0].columns[main] = column


def _spare_columns(table: SheetTable, vocabulary: Vocabulary) -> list[int]:
    return [
        column
        for column in sorted(table.header.rows[-1].cells.keys() - table.header.used)
        if any(vocabulary.is_value(row.line.cells[column]) for row in table.rows[:50])
        and (vocabulary.main.is_text or not vocabulary.nearest_heading(table.header.title(column)))
    ]


def _chosen_column(
    candidates: list[int], table: SheetTable, vocabulary: Vocabulary, findings: Findings
) -> int | None:
    header = table.header
    titles = [header.title(column) for column in candidates]
    if not candidates:
        return None
    question = Text("No one column is headed as the figures of “{kind}”. Which holds them?").format(
        kind=vocabulary.kind.label
    )
    if len(candidates) == 1 and not _names_another_kind(titles[0], vocabulary):
        _say_guess(candidates[0], table, vocabulary, findings)
        return candidates[0]
    if len(candidates) == 1 and (named := subjects_in(titles[0])):
        question = Text("“{text}” speaks of {subject}. {question}").format(
            text=quote(titles[0]), subject=named[0].name, question=question
        )
    keys = titles if len(set(titles)) == len(titles) else map(column_letters, candidates)
    columns = dict(zip(keys, candidates, strict=True))
    options = {key: same(header.name(column)) for key, column in columns.items()}
    return columns.get(findings.ask("column", question, options) or "")


def _say_guess(column: int, table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """A heading that names any subject is held against the kind once the figures are read."""
    kind, title, name = vocabulary.kind, table.header.title(column), table.header.name(column)
    is_judged = is_told_apart(kind) and any(s.kinds or kind.additive for s in subjects_in(title))
    is_told = matching(findings.choices.get("column"), [title]) is not None
    own = {word for label in kind.label for word in fold(label).split()}
    is_short_name = len(title) > 4 and own.issuperset(fold(title).split())  # "Omisión"
    if is_judged or is_told or is_short_name or fold(title) in _PLAIN_HEADINGS:
        findings.note(
            Text("Column {column} was read as “{label}”."), column=name, label=vocabulary.main.label
        )
    else:
        findings.warn(
            Text(
                "Column {column} was taken for the figures of “{kind}” only because no other "
                "has any. If it is right, say that it holds {answer}."
            ),
            column=name,
            kind=kind.label,
            answer=answer_name(f"role.{column_letters(column)}", "value", vocabulary.main.label),
        )


def _names_another_kind(title: str, vocabulary: Vocabulary) -> bool:
    """Whether this is, say, a file of births offered as deaths."""
    units = {
        kind.columns[0].unit
        for kind in INPUT_KINDS.values()
        if any(f" {fold(name)} " in f" {fold(title)} " for name in (kind.name, *kind.label))
    }
    return bool(units) and vocabulary.main.unit not in units


def _doubt_titles(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> None:
    """Counts pass every check even when they are of one sex alone."""
    has_variants = any(
        t.header.is_the_uns and "Variant" in t.header.rows[-1].cells.values() for t in tables
    )
    if vocabulary.kind.name == "tfr_panel" and has_variants and "years" not in findings.choices:
        findings.warn(
            Text(
                "The UN's files hold projections and regions beside the countries' estimates. Fit "
                "to the estimates alone: choose their years, such as {answer}, and give the "
                "list of countries."
            ),
            answer=answer_name("years", "-2019", "-2019"),
        )
    for table in tables if vocabulary.kind.additive else []:
        title = " ".join([*table.titles, *table.chosen])
        sexes = vocabulary.members.get("sex")
        sex = sexes and "sex" not in table.dimensions and sexes.mention(title)
        if sexes and sex and sexes.member(sex) != TOTAL:
            findings.warn(
                Text("A title mentions “{sex}”, but the figures were read as those of both sexes."),
                sex=sex,
            )


def _check_names_of_sheets(
    tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings
) -> None:
    """Among sheets named after departments, a misspelt one must not pass for the country."""
    for name in {name for table in tables for name in table.stated}:
        members = vocabulary.members[name]
        for table in tables:
            sheet = table.sheet.name or ""
            if name not in table.dimensions and (match := members.nearest(sheet, cutoff=0.75)):
                findings.problem(
                    Place(sheet),
                    Text("The sheet's name is no known “{dimension}”.{hint}"),
                    dimension=members.dimension.label,
                    hint=suggestion(match),
                )
                table.given[name] = match
            titled = table.stated.get(name, sheet)
            if members.is_distinctive(sheet) and members.member(titled) != members.member(sheet):
                findings.problem(
                    Place(sheet),
                    Text("The sheet's name disagrees with its title, which says “{title}”."),
                    title=quote(titled),
                )
