"""Let each year and place of a register keep its own detail in months, sexes and ages."""

from portal.intake.checks.records import Figures
from portal.intake.checks.sum_tolerance import Sums
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL, Aside
from portal.intake.labels.number_formats import DASHES
from portal.intake.layout.labelled_cells import Key
from portal.intake.words import as_text
from projections.catalogue.dimensions import REGISTER_KINDS, UNDIVIDED
from projections.text import Text, listed, spans


def has_own_detail(figures: Figures, findings: Findings) -> bool:
    """An answer to the question on totals still decides, as it did before they could be kept."""
    return figures.kind.name in REGISTER_KINDS and "totals" not in findings.choices


def _details(figures: Figures) -> list[str]:
    return [name for name in UNDIVIDED if name in figures.dimensions]


def _lacking(rows: list[Key], figures: Figures) -> set[str]:
    """The dimensions in which these rows are only totals."""
    positions = {name: figures.dimensions.index(name) for name in _details(figures)}
    return {
        name
        for name, at in positions.items()
        if all(row[at] in (TOTAL, UNDIVIDED[name]) for row in rows)
    }


def leave_out_dashes(figures: Figures, findings: Findings) -> None:
    """Under a total that is not nil, parts that are all dashes were not counted apart."""
    if "sums" in findings.choices:
        return
    main = figures.vocabulary.main.name
    for rows in figures.grouped(*_details(figures)).values():
        dashes = {
            row
            for row in rows
            if not figures.values[row] and as_text(figures.sources[row].cell(main)) in DASHES
        }
        others = [row for row in rows if row not in dashes]
        if dashes and figures.total(others) > 0:
            for at in map(figures.dimensions.index, _lacking(others, figures)):
                figures.remove(r for r in dashes if r in figures.values and r[at] != TOTAL)


def keep_lone_totals(figures: Figures, sums: Sums, findings: Findings) -> None:
    """Give the totals that stand in for their parts the members that a tidy frame has for them."""
    details, at = _details(figures), figures.dimensions.index("year")
    if not details or figures.rejected:
        return
    kept: dict[str, set[int]] = {name: set() for name in details}
    for rows in figures.grouped("department", *details).values():
        if not isinstance(year := rows[0][at], int):
            continue
        if not any(map(figures.values.get, rows)):  # A sum's formula, under cells yet to be filled.
            continue
        for own, names in _undivided(rows, figures, sums):
            for name in _keep(own, names, figures):
                kept[name].add(year)
    for name, years in kept.items():
        if years:
            findings.note(
                Text("In {years}, totals with no detail by “{dimension}” were kept as they are."),
                years=spans(years),
                dimension=figures.dimension(name).label,
            )


def _keep(rows: list[Key], names: set[str], figures: Figures) -> set[str]:
    """Rename a place's totals, and return the dimensions in which it had any."""
    found = set()
    for row in rows:
        new = row
        for name in names:
            if row[figures.dimensions.index(name)] == TOTAL:
                new = figures.with_member(new, name, UNDIVIDED[name])
                found.add(name)
        # Beside a row that is already of every age, a total is checked as any other.
        if new not in figures.values:
            figures.rename(row, new)
    return found


def _undivided(rows: list[Key], figures: Figures, sums: Sums) -> list[tuple[list[Key], set[str]]]:
    """A year's rows by place, each with the dimensions whose totals it keeps."""
    blocks = list(figures.grouped(*_details(figures), keys=rows).values())
    if "department" not in figures.dimensions:
        return _by_month(rows, figures)
    territory, at = figures.vocabulary.territory, figures.dimensions.index("department")
    wholes = {territory.code, *(group.code for group in territory.groups)}
    others = [own for own in blocks if isinstance(own[0][at], Aside) or own[0][at] in wholes]
    local = [own for own in blocks if own not in others]
    found = [
        part
        for own in local
        if not _is_split(own, rows, figures)
        for part in _by_month(own, figures)
    ]
    found += [
        (own, _lacking(own, figures) & {"month"}) for own in local if _is_split(own, rows, figures)
    ]
    shapes = [_lacking(own, figures) for own in local]
    shared = set(_details(figures)).intersection(*shapes)
    for own in others:
        names, place = _lacking(own, figures), own[0][at]
        if not local:
            found += _by_month(own, figures)
        elif place not in (TOTAL, territory.code):
            found.append((own, names & shared))
        elif any(shape != shared for shape in shapes) or _stands_apart(
            own, blocks, shared, figures, sums
        ):
            figures.uneven_years.add(own[0][figures.dimensions.index("year")])
            found += _by_month(own, figures)
        else:  # The departments check what is left, which is then dropped.
            found.append((own, names & shared - {"age"}))
    return found


def _by_month(rows: list[Key], figures: Figures) -> list[tuple[list[Key], set[str]]]:
    """The latest months may have less detail than the earlier ones."""
    names = _lacking(rows, figures)
    if "month" not in figures.dimensions or "month" in names:
        return [(rows, names)]
    at = figures.dimensions.index("month")
    return [
        (own, _lacking(own, figures) if isinstance(own[0][at], int) else names)
        for own in figures.grouped("sex", "age", keys=rows).values()
    ]


def _is_split(own: list[Key], year: list[Key], figures: Figures) -> bool:
    """Whether a department's bare total is left for `ageless_rows` to split as the year's are."""
    if not {"sex", "age"} <= _lacking(own, figures) or "sex" in _lacking(year, figures):
        return False
    return all(row[figures.dimensions.index("age")] == TOTAL for row in own)


def _stands_apart(
    country: list[Key], blocks: list[list[Key]], shared: set[str], figures: Figures, sums: Sums
) -> bool:
    """Whether the country's totals say something that its departments' rows do not."""
    territory, at = figures.vocabulary.territory, figures.dimensions.index("department")
    names = _lacking(country, figures)
    if not names:
        return False
    if names - shared and shared - names:
        return True
    parts = [
        row
        for own in blocks
        if own[0][at] not in (TOTAL, territory.code, *(g.code for g in territory.groups))
        for row in _finest(own, figures)
    ]
    gap = figures.total(_finest(country, figures)) - figures.total(parts)
    if country[0][at] == TOTAL or not gap or sums.is_rounding(gap, len(parts)):
        return False
    return names == shared or (gap > 0 and not {row[at] for row in parts} >= {*territory.codes})


def _finest(rows: list[Key], figures: Figures) -> list[Key]:
    divided = set(_details(figures)) - _lacking(rows, figures)
    positions = list(map(figures.dimensions.index, divided))
    return [row for row in rows if all(row[at] != TOTAL for at in positions)]


def settle_uneven_years(figures: Figures, sums: Sums, findings: Findings) -> None:
    """Where places differ in detail, only a year's sums can be held against each other."""
    if not figures.uneven_years:
        return
    territory = figures.vocabulary.territory
    at, year = figures.dimensions.index("department"), figures.dimensions.index("year")
    for rows in figures.grouped("department", *_details(figures)).values():
        country = [row for row in rows if row[at] in (TOTAL, territory.code)]
        if rows[0][year] not in figures.uneven_years or not country:
            continue
        parts = [row for row in rows if row[at] not in (TOTAL, territory.code)]
        gap = figures.total(country) - figures.total(parts)
        is_complete = {row[at] for row in parts} >= {*territory.codes}
        is_sum = country[0][at] == TOTAL
        if abs(gap) < 1e-6 or sums.is_rounding(gap, len(parts)):
            # The total of some departments is not the country's.
            figures.remove(country if is_sum and not is_complete else [])
        elif is_sum or is_complete or gap < 0:
            text = Text(
                "In {year} the country adds up to {whole:,.10g}, and its departments to "
                "{parts:,.10g}."
            )
            facts = {"whole": figures.total(country), "parts": figures.total(parts)}
            if is_sum:
                findings.problem(figures.place(country[0]), text, None, year=rows[0][year], **facts)
            else:
                findings.warn(text, year=rows[0][year], **facts)


def refuse_totals_beside_parts(figures: Figures, findings: Findings) -> None:
    """The last guard against counting twice, since unknowns may have been spread into either."""
    for name in ("month", "sex"):
        if name not in figures.dimensions or UNDIVIDED[name] not in figures.present(name):
            continue
        at = figures.dimensions.index(name)
        over = ("month", "sex", "age") if name == "month" else ("sex", "age")
        for rows in figures.grouped(*over).values():
            if len({row[at] == UNDIVIDED[name] for row in rows}) > 1:
                findings.problem(
                    figures.place(rows[0]),
                    Text("There is a total but no detail by “{dimension}” for: {rows}."),
                    dimension=figures.dimension(name).label,
                    rows=listed([figures.described(rows[0], *over)]),
                )
