"""Choose the tables of a file that hold the input, and complete what their headers lack."""

from pathlib import PurePath

from portal.intake.files.sheets import Sheet
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.members import TOTAL, Members
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.column_roles import Series
from portal.intake.layout.find_tables import tables_in
from portal.intake.layout.sheet_table import Table
from portal.intake.layout.side_by_side import refuse_side_by_side
from portal.intake.layout.unread_parts import report_leftovers
from portal.intake.problems import Place, column_letters
from portal.intake.words import fold, quote, suggestion
from projections.catalogue.registry import INPUT_KINDS
from projections.text import Text, listed, same


def chosen_tables(
    sheets: list[Sheet], filename: str, vocabulary: Vocabulary, findings: Findings
) -> list[Table]:
    """The tables that have every required column. IntakeError if there is none."""
    named = [sheet for sheet in sheets if sheet.name == findings.choices.get("sheet", "")]
    found = tables_in(named or sheets, vocabulary, findings)
    tables = [t for t in found if _has_figures(t, vocabulary)] or [t for t in found if t.rows]
    for table in tables:
        _drop_empty_columns(table, vocabulary)
    _find_values(tables, vocabulary, findings)
    for name in vocabulary.members:
        _supply(name, tables, filename, vocabulary, findings)
    labelled = [table for table in tables if table.dimensions.issuperset(vocabulary.required)]
    refuse_side_by_side(labelled, vocabulary, findings)
    chosen = [table for table in tables if not _lacking(table, vocabulary)]
    if not chosen and not findings.questions:
        _explain_absence(tables or found, vocabulary, findings)
    if not chosen:
        raise findings.error()
    _check_names_of_sheets(chosen, vocabulary, findings)
    _doubt_titles(chosen, vocabulary, findings)
    skipped = [(t, lacking) for t in tables if (lacking := _lacking(t, vocabulary))]
    report_leftovers(sheets, chosen, skipped, vocabulary, findings)
    return chosen


def _has_figures(table: Table, vocabulary: Vocabulary) -> bool:
    stubs = table.header.stubs
    cells = (c for row in table.rows for n, c in enumerate(row.line.cells) if n not in stubs)
    return any(map(vocabulary.is_value, cells))


def _drop_empty_columns(table: Table, vocabulary: Vocabulary) -> None:
    """A template's optional column that was left empty is as good as absent."""
    stubs = list(table.header.stubs.items())
    kept = [
        position
        for position, (_, name) in enumerate(stubs)
        if name in vocabulary.required or any(row.labels[position] for row in table.rows)
    ]
    if len(kept) < len(stubs):
        table.header.stubs = dict(stubs[position] for position in kept)
        table.rows = [r._replace(labels=tuple(r.labels[p] for p in kept)) for r in table.rows]


def _has_measure(table: Table, name: str) -> bool:
    return any(name in series.columns for series in table.header.series)


def _lacking(table: Table, vocabulary: Vocabulary) -> dict[str, Text]:
    kind, present = vocabulary.kind, table.dimensions
    lacking = {d.name: d.label for d in kind.dimensions if d.name not in {*present, *kind.optional}}
    measures = (c for c in kind.columns if c.required and not _has_measure(table, c.name))
    return lacking | {column.name: column.label for column in measures}


def _find_values(tables: list[Table], vocabulary: Vocabulary, findings: Findings) -> None:
    """Settle the column of figures in long tables that name none, or several."""
    main = vocabulary.main.name
    any_is_named = any(_has_measure(table, main) for table in tables)
    for table in tables:
        header = table.header
        if header.across or len(header.rivals) == 1 or (any_is_named and not header.rivals):
            continue
        candidates = header.rivals or _spare_columns(table, vocabulary)
        if (column := _chosen_column(candidates, table, vocabulary, findings)) is not None:
            header.series = header.series or [Series({}, {})]
            header.series[0].columns[main] = column


def _spare_columns(table: Table, vocabulary: Vocabulary) -> list[int]:
    return [
        column
        for column in sorted(table.header.rows[-1].cells.keys() - table.header.used)
        if any(vocabulary.is_value(row.line.cells[column]) for row in table.rows[:50])
        and (vocabulary.main.is_text or not vocabulary.nearest_heading(table.header.title(column)))
    ]


def _chosen_column(
    candidates: list[int], table: Table, vocabulary: Vocabulary, findings: Findings
) -> int | None:
    header = table.header
    titles = [header.title(column) for column in candidates]
    if len(candidates) == 1 and not _names_another_kind(titles[0], vocabulary):
        findings.note(
            Text("Column {column} was read as “{label}”."),
            column=header.name(candidates[0]),
            label=vocabulary.main.label,
        )
        return candidates[0]
    if not candidates:
        return None
    keys = titles if len(set(titles)) == len(titles) else map(column_letters, candidates)
    columns = dict(zip(keys, candidates, strict=True))
    question = Text("No one column is headed as the figures of “{kind}”. Which holds them?").format(
        kind=vocabulary.kind.label
    )
    options = {key: same(header.name(column)) for key, column in columns.items()}
    return columns.get(findings.ask("column", question, options) or "")


def _names_another_kind(title: str, vocabulary: Vocabulary) -> bool:
    """Whether this is, say, a file of births offered as deaths."""
    units = {
        kind.columns[0].unit
        for kind in INPUT_KINDS.values()
        if any(f" {fold(name)} " in f" {fold(title)} " for name in (kind.name, *kind.label))
    }
    return bool(units) and vocabulary.main.unit not in units


def _doubt_titles(tables: list[Table], vocabulary: Vocabulary, findings: Findings) -> None:
    """Counts pass every check even when they are of other events, or of one sex alone."""
    for table in tables if vocabulary.kind.additive else []:
        title = " ".join(table.titles)
        if _names_another_kind(title, vocabulary):
            findings.warn(
                Text("The title “{title}” speaks of something else. Check that this is “{kind}”."),
                title=quote(title),
                kind=vocabulary.kind.label,
            )
        sexes = vocabulary.members.get("sex")
        sex = sexes and "sex" not in table.dimensions and sexes.mention(title)
        if sexes and sex and sexes.member(sex) != TOTAL:
            findings.warn(
                Text("A title mentions “{sex}”, but the figures were read as those of both sexes."),
                sex=sex,
            )


def _supply(
    name: str, tables: list[Table], filename: str, vocabulary: Vocabulary, findings: Findings
) -> None:
    """Give a dimension to the tables that lack it, from the user's answer or from their titles."""
    members, lacking = vocabulary.members[name], [t for t in tables if name not in t.dimensions]
    if not lacking:
        return
    if name in findings.choices:
        if members.member(answer := findings.choices[name]) is None:
            findings.problem(NOWHERE, Text("{why}"), why=members.complaint(answer))
            raise findings.error()
        for table in lacking:
            table.given[name] = answer
        return
    if name != "department" and name not in vocabulary.required:
        return
    mentions = [members.mention(" ".join(table.titles)) for table in lacking]
    named = {members.member(mention) for mention in mentions if mention}
    if len(named) > 1:  # Titles that differ in it are what tells the tables apart.
        for table, mention in zip(lacking, mentions, strict=True):
            table.given |= {name: mention} if mention else {}
    elif len(lacking) == len(tables):
        meant = [mention for mention in mentions if mention][:1]
        if name == "year":  # "Revisión 2025. Población al 31 de mayo de 2023"
            meant = meant or members.mentions(" ".join(lacking[0].titles))
        if name != "department" and (in_name := members.mention(PurePath(filename).stem)):
            meant = meant or [in_name]
        _ask_if_meant(meant, members, vocabulary, findings)


def _ask_if_meant(
    mentions: list[str], members: Members, vocabulary: Vocabulary, findings: Findings
) -> None:
    """A year in a title may be the edition's, and a city may be the publisher's."""
    found = map(members.member, mentions)
    options = {str(one): members.label(one) for one in found if one is not None and one != TOTAL}
    if not options:
        return
    name, mentioned = members.dimension.name, listed(options.values())
    if name not in vocabulary.required:
        options[vocabulary.territory.code] = Text("The whole country")
    question = Text(
        "There is no column “{dimension}”, but a title or the file's name mentions {member}. What "
        "are the figures for?"
    ).format(dimension=members.dimension.label, member=mentioned)
    findings.ask(name, question, options)


def _explain_absence(tables: list[Table], vocabulary: Vocabulary, findings: Findings) -> None:
    kind = vocabulary.kind
    needed = [d.label for d in kind.dimensions if d.name in vocabulary.required]
    expected = listed([*needed, *(column.label for column in kind.columns if column.required)])
    if not tables:
        findings.problem(
            NOWHERE,
            Text("No table of “{kind}” was found. Expected a header row with: {expected}."),
            kind=kind.label,
            expected=expected,
        )
        return
    table = min(tables, key=lambda t: (len(_lacking(t, vocabulary)), -len(t.rows)))
    heading = table.header.rows[-1]
    place = Place(table.sheet.name, heading.line.number)
    misspelt = {vocabulary.nearest_heading(text): text for text in [*heading.cells.values()][:50]}
    lacking = _lacking(table, vocabulary)
    for name, label in lacking.items():
        hint = Text(" Is “{text}” a misspelling of it?")
        findings.problem(
            place,
            Text("The column “{label}” ({name}) is missing. “{kind}” needs: {expected}.{hint}"),
            label=label,
            name=name,
            kind=kind.label,
            expected=expected,
            hint=hint.format(text=quote(misspelt[name])) if name in misspelt else "",
        )
    if not lacking:
        findings.problem(place, Text("There are no rows under the header."))


def _check_names_of_sheets(tables: list[Table], vocabulary: Vocabulary, findings: Findings) -> None:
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
