"""Supply a dimension that a table has no column for, or ask where it is."""

import datetime
import re
from pathlib import PurePath

from portal.intake.files.cubes import CODE_SUFFIX
from portal.intake.files.sheets import Sheet
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.members import TOTAL, Members
from portal.intake.labels.territories import code_and_name
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.corrections import column_key, headed_figures
from portal.intake.layout.grids import header_question
from portal.intake.layout.selection import spare_columns
from portal.intake.layout.sheet_table import TOTAL_LABEL, SheetTable
from portal.intake.layout.territory_labels import ONE_PER_TERRITORY
from portal.intake.problems import Place, Question
from portal.intake.words import fold, phrases, quote
from projections.text import Text, listed

IN_COLUMN, ACROSS = "column-", "across"
_EVERYONE = phrases("persons, personas, people")
_RECENT_YEARS = 6


def has_measure(table: SheetTable, name: str) -> bool:
    return any(name in series.columns for series in table.header.series)


def lacked_by(table: SheetTable, vocabulary: Vocabulary) -> dict[str, Text]:
    kind, present = vocabulary.kind, table.dimensions
    lacking = {d.name: d.label for d in kind.dimensions if d.name not in {*present, *kind.optional}}
    measures = (c for c in kind.columns if c.required and not has_measure(table, c.name))
    return lacking | {column.name: column.label for column in measures}


def supply(
    name: str, tables: list[SheetTable], filename: str, vocabulary: Vocabulary, findings: Findings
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
    if name == "department":
        if findings.choices.get("sheet") == ONE_PER_TERRITORY:
            return
        if any(members.is_distinctive(table.sheet.name or "") for table in tables):
            # A sheet's own number says more than a place that its title mentions.
            lacking = [t for t in lacking if not code_and_name(t.sheet.name or "")[0]]
    mentions = [members.mention(" ".join(table.titles)) for table in lacking]
    if name == "sex":
        mentions = [
            own or _sex_of_sheet(t, members) for t, own in zip(lacking, mentions, strict=True)
        ]
    named = {members.member(mention) for mention in mentions if mention}
    if len(named) > 1:  # Titles that differ in it are what tells the tables apart.
        for table, mention in zip(lacking, mentions, strict=True):
            table.given |= {name: mention} if mention else {}
    elif len(lacking) == len(tables):
        meant = [mention for mention in mentions if mention][:1]
        if name == "year":  # "Revisión 2025. Población al 31 de mayo de 2023"
            meant = meant or members.mentions(" ".join(lacking[0].titles))
        stem = re.sub(r"(?<=[^\W\d])(?=[0-9])", " ", PurePath(filename).stem)  # "censo2020"
        if name != "department" and (in_name := members.mention(stem)):
            meant = meant or [in_name]
        if name == "year" and meant:  # A title's date may be that of printing.
            meant += members.mentions(f"{_prose(lacking[-1])} {_prose(lacking[0])}")
            printed = re.findall(r"[0-9]{2}/[0-9]{2}/([0-9]{4})", " ".join(lacking[0].titles))
            meant.sort(key=printed.__contains__)
        _ask_if_meant(meant, members, vocabulary, findings)


def _prose(table: SheetTable) -> str:
    """The words of its titles and notes that are figures, which is all that a year can be."""
    texts = (text for line in table.prose for text in line.filled().values())
    return " ".join(re.findall(r"\b[12][0-9]{3}\b", " ".join(texts))[:80])


def _sex_of_sheet(table: SheetTable, sexes: Members) -> str | None:
    name = table.sheet.name or ""
    return sexes.mention(name) or (TOTAL_LABEL if _EVERYONE & set(fold(name).split()) else None)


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
    findings.ask(name, question, options, _any_other(members))


def _any_other(members: Members) -> Text | None:
    other = Text("Or type {expected}.").format(expected=members.expected)
    return None if members.dimension.members or not members.expected.en else other


def explain_absence(
    sheets: list[Sheet], tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings
) -> None:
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
        if (question := header_question(max(sheets, key=lambda sheet: len(sheet.lines)))).options:
            findings.questions[question.key] = question
        return
    table = min(tables, key=lambda t: (len(lacked_by(t, vocabulary)), -len(t.rows)))
    heading = table.header.rows[-1]
    place = Place(table.sheet.name, heading.line.number)
    misspelt = {vocabulary.nearest_heading(text): text for text in [*heading.cells.values()][:50]}
    lacking = lacked_by(table, vocabulary)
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
        if name in vocabulary.members and table.rows:
            _ask_where(vocabulary.members[name], table, findings)
    if not lacking:
        findings.problem(place, Text("There are no rows under the header."))


def _ask_where(members: Members, table: SheetTable, findings: Findings) -> None:
    """In a column that was not understood, in the headings, or the same for every row."""
    header, name, options = table.header, members.dimension.name, {}
    sample = [row.line for row in table.rows[:20]]
    for column in spare_columns(table):
        labels = [label for label in dict.fromkeys(table.labels_in(column)) if label]
        could_be = name != "year" or any(members.candidates(label, set()) for label in labels[:1])
        if labels and could_be and not header.title(column).endswith(CODE_SUFFIX):
            options[IN_COLUMN + column_key(column, header.rows)] = Text(
                "In column {column}: {labels}"
            ).format(column=header.name(column), labels=listed(map(quote, labels), most=3))
    if len(headings := headed_figures(header.rows[-1], sample)) > 1:
        options[ACROSS] = Text("In the headings: {labels}").format(
            labels=listed(map(quote, headings.values()), most=3)
        )
    every = Text("{member}, for every row")
    for member in members.dimension.members:
        options[member] = every.format(member=members.label(member))
    if members.dimension.scale == "year":
        noted = Text("{member}, which a note mentions, for every row")
        options |= {year: noted.format(member=year) for year in members.mentions(_prose(table))}
        now = datetime.date.today().year
        for year in range(now, now - _RECENT_YEARS, -1):
            options.setdefault(str(year), every.format(member=year))
    if options or _any_other(members):
        text = Text("Where does the file give “{dimension}”?").format(
            dimension=members.dimension.label
        )
        findings.questions.setdefault(
            name, Question(name, text, options, other=_any_other(members))
        )
