"""Rows that are not a department's own: the country, groups, abroad, and people who stayed."""

from portal.intake.checks.records import Figures
from portal.intake.checks.sum_tolerance import Sums
from portal.intake.checks.totals import name_the_country
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL, Aside
from portal.intake.labels.territories import Territories
from portal.intake.layout.labelled_cells import Key
from projections.text import Text, listed


def settle_groups(figures: Figures, sums: Sums, findings: Findings) -> None:
    """A group's figures are computed from its departments, so its own rows are only checked."""
    groups = {group.code: codes for group, codes in figures.vocabulary.territory.groups.items()}
    for name in _territorial(figures) if groups and not figures.has_levels else []:
        position = figures.dimensions.index(name)
        rows = [key for key in figures.values if key[position] in groups]
        for row in rows if figures.kind.additive else []:
            parts = (figures.with_member(row, name, code) for code in groups[str(row[position])])
            if given := [key for key in parts if key in figures.values]:
                sums.check(row, given, (name, ""))
        if rows:
            findings.note(
                Text("The rows of groups of departments were left out: {groups}."),
                groups=listed(sorted({str(row[position]) for row in rows})),
            )
            figures.remove(rows)


def _territorial(figures: Figures) -> list[str]:
    return [name for name in figures.dimensions if figures.dimension(name).scale == "territory"]


def settle_country(figures: Figures, sums: Sums, findings: Findings) -> None:
    """Check the country's counts against its departments', and keep them under its code.

    A total that differs is a problem. Under the country's code it is a warning, since national
    figures may be prepared separately and the departments scaled to them.
    """
    if "department" not in _territorial(figures):
        return
    territory, position = figures.vocabulary.territory, figures.dimensions.index("department")
    wholes = [key for key in figures.values if key[position] in (TOTAL, territory.code)]
    if not wholes:
        return
    local = (key for key in figures.values if key[position] not in (TOTAL, territory.code))
    departments = figures.grouped("department", keys=local)
    is_complete = figures.present("department") >= set(territory.codes)
    rest, differing, subtotals = figures.apart_from("department"), [], []
    beyond: list[Key] = []
    for whole in wholes:
        if figures.is_uneven(whole) or not (parts := departments.get(rest(whole))):
            continue
        if whole[position] == TOTAL and "department" in figures.omitted:
            is_whole = sums.agree(whole, parts)
            beyond += [] if is_whole else [whole]
            subtotals += [] if is_complete and is_whole else [whole]
        elif whole[position] == TOTAL:
            sums.check(whole, parts, ("department",))
            subtotals += [] if is_complete and whole not in sums.overruled else [whole]
        elif gap := sums.gap(whole, parts):
            is_explained = sums.is_rounding(gap, len(parts)) or (gap > 0 and not is_complete)
            differing += [] if is_explained else [(abs(gap), whole, parts)]
    if differing:
        _warn_of_difference(
            figures, len(differing), *max(differing, key=lambda d: d[0])[1:], findings
        )
    if beyond:
        findings.note(
            Text("Totals that take in territories that were left out were left out too: {count}."),
            count=len(beyond),
        )
    figures.remove(subtotals)  # The total of some departments is not the country's.
    name_the_country(figures)


def _warn_of_difference(
    figures: Figures, count: int, whole: Key, parts: list[Key], findings: Findings
) -> None:
    findings.warn(
        Text(
            "Figures of the country that are not the sum of its departments: {count}. The largest "
            "gap is for {row} ({place}): {whole:,.10g} against {parts:,.10g}. Both were kept."
        ),
        count=count,
        row=figures.described(whole),
        place=figures.place(whole).text,
        whole=figures.values[whole],
        parts=figures.total(parts),
    )


def leave_out_abroad(figures: Figures, findings: Findings) -> None:
    for name in _territorial(figures):
        present = figures.present(name)
        if abroad := {m for m in present if isinstance(m, Aside) and m.role == "abroad"}:
            rows = [key for key in figures.values if not abroad.isdisjoint(key)]
            findings.note(
                Text(
                    "Rows for abroad belong to no department and were left out ({count}, adding "
                    "up to {total:,.10g}). Any figures of the country are kept as given."
                ),
                count=len(rows),
                total=float(figures.total(rows)),
            )
            figures.remove(rows)


def leave_out_stayers(figures: Figures, findings: Findings) -> None:
    """The diagonal of an origin-destination matrix is no flow."""
    ends = [figures.dimensions.index(name) for name in _territorial(figures)]
    if len(ends) != 2:
        return
    if diagonal := [
        key
        for key in figures.values
        if key[ends[0]] == key[ends[1]] and isinstance(key[ends[0]], str)
    ]:
        findings.note(
            Text(
                "Cells with the same origin and destination were left out ({count}, adding up to "
                "{total:,.10g})."
            ),
            count=len(diagonal),
            total=float(figures.total(diagonal)),
        )
        figures.remove(diagonal)


def doubt_numbering(figures: Figures, findings: Findings) -> None:
    """Ask if the largest counts are where alphabetical order would put the office's number 1.

    Offices number from the capital: Montevideo is 1 for INE, and 10 in alphabetical order.
    """
    for name in _territorial(figures):
        members = figures.vocabulary.members[name]
        if not (isinstance(members, Territories) and members.assumed_numbering):
            continue
        official, position = members.numbered("official"), figures.dimensions.index(name)
        sizes = {department.code: 0.0 for department in official.values()}
        for key, value in figures.values.items():
            if key[position] in sizes:
                sizes[str(key[position])] += value
        number = max(official, key=lambda n: sizes[official[n].code])
        if number != 1 and members.numbered("alphabetical").get(number) == official.get(1):
            members.ask_numbering(findings)
