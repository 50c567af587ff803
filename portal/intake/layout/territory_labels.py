"""Find a row's territory where its own column does not say enough: codes, sheets and titles."""

from collections import Counter

from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.territories import FROM_FILE, Territories, code_and_name
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.selection import CHOOSE_ONE, spare_columns
from portal.intake.layout.sheet_table import TOTAL_LABEL, SheetTable
from portal.intake.words import fold, phrases
from projections.territory import URUGUAY

ONE_PER_TERRITORY = "one-per-territory"
_NOT_IN_URUGUAY = ("regi", "provinc", "municip", "comuna", "canton", "entidad")
_CODES = ("cod", "clave", "cve", "id", "ubigeo", "nuts", "lau", "fips")
_NAMES = phrases("name, nombre, nom, desc, descripción, description, label, glosa")


def find_territory_column(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """A column that has most of the list is its own, however many other places it has."""
    members = vocabulary.members.get("department")
    if not isinstance(members, Territories) or "department" in table.dimensions:
        return
    if findings.choices.get("others.department") == CHOOSE_ONE:
        return
    codes = set(members.territory.codes)
    for column in (c for c in spare_columns(table) if c not in table.header.aside):
        labels = table.labels_in(column)
        own = (x for x in set(labels) if not is_number(x) and (x in codes or len(x) > 2))
        if len(codes.intersection(map(members.member, own))) > len(codes) / 2:
            table.set_stub(column, "department", labels)
            return


def join_codes_and_names(table: SheetTable, vocabulary: Vocabulary, findings: Findings) -> None:
    """Where a territory has a code and a name, each explains the other."""
    for name in vocabulary.on_scale("territory"):
        members = vocabulary.members[name]
        if not (stub := table.stub(name)) or not isinstance(members, Territories):
            continue
        column, at = stub
        if members.territory.departments == URUGUAY.departments:
            members.may_be_others |= fold(table.header.title(column)).startswith(_NOT_IN_URUGUAY)
        own = [row.labels[at] for row in table.rows]
        beside = [c for c in spare_columns(table) if abs(c - column) == 1]
        for other in (c for c in beside if c not in table.header.aside):
            if pairs := _pairs(own, column, other, table, members, vocabulary):
                joined = _joined(set(pairs), members, vocabulary, findings)
                table.set_stub(column, name, [joined[pair] for pair in pairs])
                table.header.aside[other] = name
                break


def _is_codes(labels: list[str]) -> bool:
    distinct = set(labels) - {""}
    return 2 * sum(bool(code_and_name(f"{x} name")[0]) for x in distinct) > len(distinct)


def _pairs(
    own: list[str],
    column: int,
    other: int,
    table: SheetTable,
    members: Territories,
    vocabulary: Vocabulary,
) -> list[tuple[str, str]]:
    """Each row's code and name, if the other column is the one that its own is not."""
    labels, title = table.labels_in(other), table.header.title(other)
    heading = vocabulary.heading(title)
    if _is_codes(labels) == _is_codes(own) or (heading and not heading.is_dimension):
        return []
    if _is_codes(labels):
        pairs = list(zip(labels, own, strict=True))
        is_headed = heading or any(word.startswith(_CODES) for word in fold(title).split())
        agreeing = sum(
            members.by_number(code) == (members.member(name) or "") for code, name in set(pairs)
        )
        is_pair = title and fold(table.header.title(column)).startswith(fold(title))
        if not (is_headed or is_pair or agreeing > 2):  # It may be a column of figures.
            return []
    elif any(word in fold(title) for word in _NAMES) or heading:
        pairs = list(zip(own, labels, strict=True))
    else:
        return []
    distinct = {pair for pair in pairs if all(pair)}
    codes, names = ({pair[side] for pair in distinct} for side in (0, 1))
    return pairs if len(codes) == len(distinct) and len(names) >= 0.6 * len(distinct) > 0 else []


def _joined(
    pairs: set[tuple[str, str]], members: Territories, vocabulary: Vocabulary, findings: Findings
) -> dict[tuple[str, str], str]:
    agreed = {
        member
        for code, name in pairs
        if (member := members.by_number(code)) and member == members.member(name)
    }
    uses = Counter(name for _, name in pairs)
    is_new_list = FROM_FILE in findings.choices.values()

    def label(code: str, name: str) -> str:
        if not name:  # A state's name where its municipalities have their codes.
            is_whole = code and not _is_codes([code]) and vocabulary.kind.additive
            return TOTAL_LABEL if is_whole else code
        member = members.member(name)
        if not code or member == TOTAL or members.is_told(name):
            return name
        if is_new_list:
            return f"{code} {name}"
        if code in members.territory.codes and (not code.isdigit() or member is None):
            return code if member in (None, code) or uses[name] > 1 else name
        if member in agreed and members.by_number(code) != member:
            return f"{name} #{code}"  # A region that is called as one of its parts.
        # The number stays in the label, as evidence for the names that are not known.
        both = f"{code} {name}"
        return both if members.member(both) == member else name

    return {pair: label(*pair) for pair in pairs}


def name_by_sheets(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> None:
    """Among sheets for each territory, one with an unknown name must not pass for the country."""
    if "department" not in vocabulary.on_scale("territory") or "department" in findings.choices:
        return
    members = vocabulary.members["department"]
    named = {
        table.sheet.name
        for table in tables
        if (label := (table.stated | table.given).get("department"))
        and members.member(label) != TOTAL
    }
    are_territories = bool(named) or findings.choices.get("sheet") == ONE_PER_TERRITORY
    for table in tables:
        sheet = table.sheet.name
        if not sheet or sheet in named or "department" in table.dimensions:
            continue
        is_near = len(sheet) > 4 and members.nearest(sheet, cutoff=0.85)
        if are_territories or is_near:
            table.given["department"] = sheet


def name_by_titles(tables: list[SheetTable]) -> None:
    """A block whose title is not known must not pass for more of the block above it."""
    seen: set[tuple] = set()
    for table in tables:
        if "department" not in table.stated or not table.rows:
            continue
        across = [tuple(one.labels.values()) for one in table.header.series]
        key = (table.sheet.name, *across, table.rows[0].labels, *table.rows[0].context.values())
        if key in seen and table.titles:
            own = {"department": table.titles[-1]}
            contexts = {id(context): context | own for context in table.contexts}
            table.rows = [row._replace(context=contexts[id(row.context)]) for row in table.rows]
            table.stated = table.stated | own
        seen.add(key)
