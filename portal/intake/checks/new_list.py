"""Make the list of territories from the labels of a file."""

from collections import Counter

import numpy as np
import pandas as pd

from portal.intake.findings import Findings
from portal.intake.labels.members import Aside
from portal.intake.labels.territories import code_and_name
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.labelled_cells import labels_of
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.words import quote, slug
from projections.territory import Department, Territory
from projections.text import Text, listed

NESTED = {
    "leave-out": Text("Leave them out, since their parts are there"),
    "keep": Text("Keep them: they are territories like the others"),
}
_LONGEST_CODE = 24
_MOST_PARTS = 1000


def territory_in(tables: list[SheetTable], vocabulary: Vocabulary) -> Territory:
    """In the file's order, with its own codes where it has them."""
    old = vocabulary.territory
    parts: dict[tuple[str, str], str] = {}
    for name in vocabulary.on_scale("territory"):
        members = vocabulary.members[name]
        for text in dict.fromkeys(
            text for t in tables for text, _, _ in labels_of(name, t) if text
        ):
            member = members.member(text)
            is_apart = isinstance(member, Aside) and member.role != "undecided"
            if not is_apart and member != old.code and not members.is_told(text):
                code, words = (text, text) if text.isdecimal() else code_and_name(text)
                parts.setdefault((code, slug(words)), words)
    uses: Counter[str] = Counter([old.code])
    departments = []
    for (code, name), words in parts.items():
        own = code or name.upper()[:_LONGEST_CODE].rstrip("-")
        uses[own] += 1
        number = int(code) if code.isdecimal() and len(code) < 10 else None
        departments.append(
            Department(own if uses[own] == 1 else f"{own}-{uses[own]}", words, number)
        )
    return Territory(old.code, old.name, tuple(departments))


def as_frame(territory: Territory) -> pd.DataFrame:
    """As the input `departments` is read."""
    codes, names, numbers = zip(*territory.departments, strict=True)
    frame = pd.DataFrame(
        {"department": pd.Index(codes, dtype=str), "name": pd.Index(names, dtype=str)}
    )
    has_numbers = any(number is not None for number in numbers)
    return frame.assign(ine_code=np.array(numbers, dtype=float)) if has_numbers else frame


def wholes_in(frame: pd.DataFrame, vocabulary: Vocabulary, findings: Findings) -> list[str]:
    """The codes to leave out, of territories whose counts add up those listed next to them."""
    territory, main = vocabulary.territory, vocabulary.main.name
    if not vocabulary.kind.additive or "department" not in frame:
        return []
    others = [name for name in frame if name in vocabulary.members and name != "department"]
    wide = frame.pivot_table(main, "department", others, aggfunc="sum", fill_value=0)
    codes = [code for code in territory.codes if code in wide.index]
    wholes = _wholes(codes[::-1], wide)
    wholes += _wholes([code for code in codes if code not in wholes], wide)
    if not wholes:
        return []
    names = listed(quote(territory.names[code]) for code in codes if code in wholes)
    question = Text(
        "The figures of {names} are the sum of other territories'. What should be done?"
    )
    return (
        wholes
        if findings.ask("nested", question.format(names=names), NESTED) == "leave-out"
        else []
    )


def _wholes(codes: list[str], wide: pd.DataFrame) -> list[str]:
    """Those that are the sum of two or more just before them that are not sums themselves."""
    rows = wide.loc[codes].to_numpy()
    sizes, wholes = rows.sum(axis=1), []
    parts: list[int] = []
    for at, code in enumerate(codes):
        before = parts[: -_MOST_PARTS - 1 : -1]
        slack = np.arange(1, len(before) + 1)
        near = np.abs(sizes[before].cumsum() - sizes[at]) <= np.minimum(
            slack * rows.shape[1], sizes[at] / 1000
        )
        if sizes[at] and any(
            n and np.allclose(rows[before[: n + 1]].sum(axis=0), rows[at], rtol=1e-3, atol=n)
            for n in np.flatnonzero(near)
        ):
            wholes.append(code)
        else:
            parts.append(at)
    return wholes
