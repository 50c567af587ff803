"""Choose one country, indicator, unit or variant out of a table that holds several."""

from bisect import bisect
from collections import Counter
from itertools import compress

from portal.intake.files.cubes import CODE_SUFFIX
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.ages import age_in
from portal.intake.labels.members import TOTAL_WORDS
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary, names_age
from portal.intake.layout.corrections import answers_under, column_key, column_named
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.problems import Question, matching, refusal
from portal.intake.words import fold, phrases, quote, slugs
from projections.ages import AgeGroup
from projections.text import Text, listed, same

ADD_UP, AS, CHOOSE_ONE = "add-up", "as-", "choose-one"
ROWS = "rows"
_MOST_OPTIONS = 1000
_MOST_COLUMNS = 60
_WHOLES = TOTAL_WORDS | phrases("t, ambos sexos, both sexes")
# What these tell apart is never a part of a whole.
_ALTERNATIVES = phrases(
    "indicator, indicador, indic, nomindicador, unit, unidad, measure, medida, variant, variante, "
    "series, serie, concepto, variable, contents, freq"
)
_PLACES = phrases("geo, geopolitical, country, país, location")
_AT_BIRTH = ("life_expectancy", "department_life_expectancy")


def keep_chosen_rows(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """Apply the answers that were given, whether or not they were asked for."""
    for stub, name in list(table.header.stubs.items()):
        if findings.choices.get(f"others.{name}") == CHOOSE_ONE:
            table.drop_stub(stub)
    for key, answer in answers_under(ROWS, findings.choices).items():
        if (column := column_named(key, table.header.rows)) is None or not table.rows:
            continue
        labels = table.labels_in(column)
        options = slugs(dict.fromkeys(labels))
        if answer == ADD_UP and _may_add(labels, table.header.title(column), vocabulary):
            table.added, table.header.aside[column] = [*(table.added or []), column], ROWS
            findings.note(
                Text("The rows were added up over column {column}: {labels}."),
                column=table.header.name(column),
                labels=listed(map(quote, options.values())),
            )
            continue
        whole = matching(answer, options)
        names = [whole] if whole else [matching(part, options) for part in answer.split(",")]
        if None in names:
            findings.problem(
                NOWHERE,
                Text("No row has “{answer}” in column {column}."),
                answer=quote(answer),
                column=table.header.name(column),
            )
            question = _question(table, column, labels, vocabulary)
            findings.questions[f"{ROWS}.{key}"] = Question(f"{ROWS}.{key}", *question)
            raise findings.error()
        _keep(table, column, labels, [options[str(name)] for name in names], findings)


def _keep(
    table: SheetTable, column: int, labels: list[str], kept: list[str], findings: Findings
) -> None:
    table.rows = list(compress(table.rows, (label in kept for label in labels)))
    table.chosen += kept
    if table.header.stubs.get(column) == "scenario" and len(kept) == 1:
        table.drop_stub(column)
    if column not in table.header.stubs:
        table.header.aside[column] = ROWS
    if others := [quote(label) for label in dict.fromkeys(labels) if label not in kept]:
        findings.note(
            Text("Only the rows with {kept} in column {column} were read, and not: {others}."),
            kept=listed(f"“{quote(label)}”" for label in kept),
            column=table.header.name(column),
            others=listed(others, most=5),
        )


def settle_rows(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """Where rows have the same labels, find the column that tells them apart, and ask."""
    if vocabulary.kind.name in _AT_BIRTH:
        _keep_age_zero(table, findings)
    while not vocabulary.main.is_text and (found := _telling_column(table)):
        column, labels = found
        title, key = table.header.title(column), f"{ROWS}.{column_key(column, table.header.rows)}"
        question = Question(key, *_question(table, column, labels, vocabulary))
        wholes = _wholes(labels)
        if len(wholes) != 1 or _is_headed(title, _ALTERNATIVES | _PLACES):
            findings.questions.setdefault(key, question)
            return
        findings.offers.setdefault(key, question)
        _keep(table, column, labels, wholes, findings)
    _remark_on_the_rest(table, findings)


def _wholes(labels: list[str]) -> list[str]:
    return [x for x in dict.fromkeys(labels) if not _WHOLES.isdisjoint(map(fold, x.split(":")))]


def _is_headed(title: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(fold(title).split())


def _may_add(labels: list[str], title: str, vocabulary: Vocabulary) -> bool:
    has_total = _wholes(labels) or any("total" in fold(label).split() for label in set(labels))
    return (
        vocabulary.kind.additive
        and not has_total
        and not _is_headed(title, _ALTERNATIVES | _PLACES)
    )


def spare_columns(table: SheetTable) -> list[int]:
    """Those that are not read. One that the user said to ignore may still tell rows apart."""
    header = table.header
    taken = header.used - {column for column, role in header.aside.items() if role == "ignore"}
    taken |= {column for _, run in header.across.values() for column in run.labels}
    return [c for c in range(len(header.rows[0].line.cells)) if c not in taken][:_MOST_COLUMNS]


def _telling_column(table: SheetTable) -> tuple[int, list[str]] | None:
    if not spare_columns(table):
        return None
    added = (table.labels_in(column) for column in table.added or [])
    own = ((row.labels, *row.context.values()) for row in table.rows)
    numbers: dict[tuple, int] = {}
    keys = [numbers.setdefault(key, len(numbers)) for key in zip(own, *added, strict=True)]
    if not (repeats := len(keys) - len(numbers)):
        return None
    columns = {c: x for c in spare_columns(table) if _are_labels(x := table.labels_in(c), table, c)}
    if not columns or len(keys) - len(set(zip(keys, *columns.values(), strict=True))) > repeats / 2:
        return None

    gains = {c: len(set(zip(keys, x, strict=True))) - len(numbers) for c, x in columns.items()}
    worded = {c: gain for c, gain in gains.items() if gain and not is_number(columns[c][0])}
    gains = worded or gains
    # Of a code and a name that do about as well, the name is easier to choose by.
    best = max(
        (column for column, gain in gains.items() if gain >= 0.9 * max(gains.values())),
        key=lambda c: (not table.header.title(c).endswith(CODE_SUFFIX), len(columns[c][0])),
    )
    return best, columns[best]


def _are_labels(labels: list[str], table: SheetTable, column: int) -> bool:
    """Words, or whole numbers that recur as codes and years do. Not another column of figures."""
    counts = Counter(labels)
    figures = [text for text in counts if is_number(text)]
    if len(figures) <= (len(counts) - ("" in counts)) / 2:
        return len(counts) > 1
    is_headed = _is_headed(table.header.title(column), phrases("year, año, age, edad, locid"))
    return all(map(str.isdecimal, figures)) and 1 < len(counts) <= len(labels) / (2 - is_headed)


def _question(
    table: SheetTable, column: int, labels: list[str], vocabulary: Vocabulary
) -> tuple[Text, dict[str, Text], None, Text | None]:
    values, title = list(dict.fromkeys(labels)), table.header.title(column)
    options = {name: same(text or "—") for name, text in slugs(values[:_MOST_OPTIONS]).items()}
    if _may_add(labels, title, vocabulary):
        options[ADD_UP] = Text("All of them, added up")
    for name, members in vocabulary.members.items():
        could_be = name in vocabulary.required or name in ("department", "sex", "age")
        heading = vocabulary.heading(title)
        is_free = name not in table.dimensions or bool(heading and heading.name == name)
        if could_be and is_free and not _is_headed(title, _ALTERNATIVES):
            meaning = Text("All of them: the column is “{dimension}”")
            option = {AS + name: meaning.format(dimension=members.dimension.label)}
            is_likely = name in vocabulary.required and not _is_headed(title, _PLACES)
            options = option | options if is_likely else options | option
    text = Text(
        "The file holds several sets of figures, which column {column} tells apart. Which rows "
        "should be read?"
    ).format(column=table.header.name(column))
    more = Text("Or any other value of the column.") if len(values) > _MOST_OPTIONS else None
    return text, options, None, more


def _keep_age_zero(table: SheetTable, findings: Findings) -> None:
    """Life expectancy is that at birth, and a life table gives it at every age."""
    for column in spare_columns(table):
        if not names_age(table.header.title(column)):
            continue
        labels = table.labels_in(column)
        ages = {x: age for x in dict.fromkeys(labels) if (age := age_in(x.partition(":")[0]))}
        if births := [text for text, age in ages.items() if age == AgeGroup(0, 0)]:
            _keep(table, column, labels, births, findings)
        elif ages:
            raise refusal(
                Text(
                    "Life expectancy must be that at birth, and column {column} has only: {ages}."
                ),
                column=table.header.name(column),
                ages=listed(map(quote, ages)),
            )


def _remark_on_the_rest(table: SheetTable, findings: Findings) -> None:
    """A unit that all rows share is as good as a title. Several are not one series."""
    for column in spare_columns(table) if table.rows else []:
        title = table.header.title(column)
        if not _is_headed(title, _ALTERNATIVES | _PLACES) or column in table.header.aside:
            continue
        labels = [label for label in dict.fromkeys(table.labels_in(column)) if label]
        if len(labels) == 1:
            table.chosen.append(f"{title} {labels[0]}" if is_number(labels[0]) else labels[0])
        elif labels and _is_headed(title, _ALTERNATIVES):
            findings.warn(
                Text(
                    "Column {column} has several values, which were read as one series: {labels}."
                ),
                column=table.header.name(column),
                labels=listed(map(quote, labels), most=5),
            )


def settle_columns(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """The same for columns with the same labels, under headings such as `Urban` and `Rural`."""
    header, main = table.header, vocabulary.main.name
    series = [one for one in header.series if main in one.columns]
    keys = [tuple(one.labels.items()) for one in series]
    if not header.across or len(set(keys)) == len(keys):
        return
    lines = [row.line for row in header.rows if not row.runs]
    lines += [x for x in table.prose if x.number == header.rows[0].line.number - 1]
    for cells in (line.filled() for line in lines):
        starts, texts = list(cells), ["", *cells.values()]
        groups = [texts[bisect(starts, one.columns[main])] for one in series]
        if len(set(zip(keys, groups, strict=True))) == len(keys):
            break
    else:
        return
    names = slugs(dict.fromkeys(groups))
    options = {name: same(text or "—") for name, text in names.items()}
    options |= {ADD_UP: Text("All of them, added up")} if _may_add(groups, "", vocabulary) else {}
    text = Text("The columns come in groups with the same labels. Which group should be read?")
    if len(wholes := _wholes(groups)) == 1 and "columns" not in findings.choices:
        findings.offers.setdefault("columns", Question("columns", text, options))
        kept = wholes[0]
    elif (answer := findings.ask("columns", text, options)) in names:
        kept = names[answer]
    else:
        table.added = (table.added or []) if answer == ADD_UP else table.added
        return
    header.series = [one for one, group in zip(series, groups, strict=True) if group == kept]
    header.aside |= {
        s.columns[main]: "ignore" for s, group in zip(series, groups, strict=True) if group != kept
    }
    table.chosen.append(kept)
    findings.note(
        Text("Only the columns under “{kept}” were read, and not: {others}."),
        kept=quote(kept),
        others=listed((quote(group) for group in names.values() if group != kept), most=5),
    )
