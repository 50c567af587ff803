"""Read PC-Axis (PX) files. pyaxis would expand a cube before anything could limit its size."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, product

from portal.intake.files.cubes import Unfolded, Variable, headed, size_of, unfolded
from portal.intake.files.limits import check_cells
from portal.intake.problems import IntakeError, refusal
from portal.intake.words import Cell, quote
from projections.text import Text

_START = re.compile(r'\s*[A-Z][A-Z-]{3,30}(?:\[[\w-]{2,8}\])? ?= ?["0-9YN]')
_VALUES = re.compile(r"VALUES ?\(")
_CODEPAGE = re.compile(rb'CODEPAGE ?= ?"((?:iso|windows|cp|ibm)[\w-]{1,12})"', re.I)
_KEYWORD = re.compile(r'\s*+([\w-]++)(?:\[([\w-]++)\])?\s*+(?:\(((?:"[^"]*+"|[^")])*+)\))?\s*+=')
_VALUE = re.compile(r'((?:"[^"]*+"|[^";]++)*+);')
_PART = re.compile(r'"([^"]*)"|(,)|([^\s",]+)')
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_DAMAGED = Text("The PC-Axis file is damaged or cut short: {reason}. Download it again.")

Keywords = dict[tuple[str, str, str], list[str]]
"""Values by keyword, language and variable."""


def is_pcaxis(text: str) -> bool:
    return bool(_START.match(text) and _VALUES.search(text))


def in_declared_code_page(data: bytes) -> str | None:
    """The text of a file that names its code page, unless it has since been saved as UTF-8."""
    if declared := _CODEPAGE.search(data[:2000]):
        with suppress(UnicodeError):
            data.decode()
            return None
        with suppress(LookupError, UnicodeError):
            page = codecs.lookup(declared[1].decode()).name
            return data.decode("cp1252" if page == "iso8859-1" else page)
    return None


def pcaxis_table(text: str) -> Unfolded:
    keywords, start = _keywords(text)
    language = _language(keywords)

    def said(keyword: str) -> list[str]:
        return keywords.get((keyword, language, "")) or keywords.get((keyword, "", ""), [])

    variables = _variables(keywords, language)
    titles = [*(said("TITLE") or said("DESCRIPTION") or said("CONTENTS")), *said("REFPERIOD")]
    titles += [f"({unit})" for unit in said("UNITS")]
    titles += [f"Source: {source}" for source in said("SOURCE")]
    titles += [f"Note: file made in {date[:4]}" for date in said("CREATION-DATE")]
    # Some offices leave the last semicolon out, but a file that is cut short ends in mid-line.
    if not text.rstrip().endswith(";") and not text.endswith("\n"):
        raise _lacks(";")
    data = (match[0] for match in _DATUM.finditer(text, start))
    if any(keyword == "KEYS" for keyword, _, _ in keywords):
        if not text.rstrip().endswith(";"):  # Nothing else tells that no row is lost.
            raise _lacks(";")
        return headed(titles, variables, _keyed_rows(data, variables, keywords))
    size = size_of(variables)
    values = [_cell(datum) for datum in islice(data, size + 1)]
    if len(values) != size:
        reason = Text("it should have {count:,.0f} figures").format(count=float(size))
        raise refusal(_DAMAGED, reason=reason)
    return unfolded(titles, variables, values)


def _lacks(what: str) -> IntakeError:
    return refusal(_DAMAGED, reason=Text("it lacks “{what}”").format(what=quote(what)))


def _keywords(text: str) -> tuple[Keywords, int]:
    """The keywords, and where the figures start."""
    keywords: Keywords = {}
    position = count = 0
    while keyword := _KEYWORD.match(text, position):
        if keyword[1] == "DATA":
            return keywords, keyword.end()
        if not (value := _VALUE.match(text, keyword.end())):
            break
        count += 10 + value[1].count(",")
        check_cells(count)
        variable = ",".join(_items(keyword[3] or ""))
        keywords[keyword[1], keyword[2] or "", variable] = _items(value[1])
        position = value.end()
    raise _lacks("DATA=")


def _items(value: str) -> list[str]:
    """Commas part the items. Strings with none between them are one long text."""
    items: list[list[str]] = [[]]
    for part in _PART.finditer(value):
        if part[2]:
            items.append([])
        else:
            items[-1].append(part[1] or part[3] or "")
    return ["".join(parts).strip() for parts in items if parts]


def _language(keywords: Keywords) -> str:
    """English or Spanish where the file has it, since those labels are the best known."""
    if keywords.get(("LANGUAGE", "", ""), [""])[:1] in (["en"], ["es"]):
        return ""
    others = {language for keyword, language, _ in keywords if keyword == "VALUES"}
    return next((language for language in ("en", "es") if language in others), "")


def _names(keywords: Keywords, language: str) -> list[str]:
    return [name for side in ("STUB", "HEADING") for name in keywords.get((side, language, ""), [])]


def _variables(keywords: Keywords, language: str) -> list[Variable]:
    own, names = _names(keywords, ""), _names(keywords, language)
    if not own or len(own) != len(names) or len(set(names)) < len(names):
        raise _lacks("STUB")
    variables = []
    for first, name in zip(own, names, strict=True):
        if not (labels := keywords.get(("VALUES", language, name))):
            raise _lacks(f'VALUES("{name}")')
        variables.append(Variable(name, labels, keywords.get(("CODES", "", first), [])))
    return variables


def _cell(datum: str) -> Cell:
    text = datum.strip('"')
    return float(text) if _NUMBER.fullmatch(text) else text


def _keyed_rows(
    data: Iterator[str], variables: list[Variable], keywords: Keywords
) -> list[list[Cell]]:
    """With KEYS, each row starts with its own members, and rows of zeros are left out."""
    stub = keywords.get(("STUB", "", ""), [])
    members = []
    for name, variable in zip(stub, variables, strict=False):
        by = "CODES" if keywords.get(("KEYS", "", name)) == ["CODES"] else "VALUES"
        members.append(dict(zip(keywords.get((by, "", name), []), variable.cells, strict=False)))
    width = size_of(variables[len(stub) :])
    across = list(product(*(variable.cells for variable in variables[len(stub) :])))
    rows: list[list[Cell]] = []
    while row := list(islice(data, len(stub) + width)):
        own = [cells.get(key.strip('"').strip()) for cells, key in zip(members, row, strict=False)]
        if None in own or len(row) < len(stub) + width:
            raise _lacks(f"KEYS: {row[0]}")
        check_cells((len(rows) + width) * (2 * len(variables) + 1))
        for labels, datum in zip(across, row[len(stub) :], strict=True):
            rows.append([*chain(*filter(None, own), *labels), _cell(datum)])
    return rows
