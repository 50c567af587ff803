"""Notice what a file lacks as a whole: a sex, departments, months, years, most of a year."""

from itertools import pairwise

from portal.intake import causes
from portal.intake.checks.age_groups import offer_zeros
from portal.intake.checks.records import Figures
from portal.intake.checks.years import offer_without
from portal.intake.findings import Findings
from portal.intake.layout.labelled_cells import Key
from projections.catalogue.dimensions import SEXES, UNDIVIDED
from projections.text import Text, listed

_FAR = 2
"""A year is far from its neighbours when it is under half of each, or over twice each."""


def check_coverage(figures: Figures, findings: Findings) -> None:
    """A scenario's own rows replace only some of the shared ones, so only those are checked."""
    if figures.vocabulary.main.is_text or figures.vocabulary.on_scale("text") != ["scenario"]:
        return
    shared = [k for k in figures.values if figures.dimensions[0] != "scenario" or k[0] == ""]
    if not shared:
        return
    blocks = [keys[0] for keys in figures.grouped("age", keys=shared).values()]
    is_sparse = figures.has_levels or "origin" in figures.dimensions
    if "sex" in figures.dimensions and not is_sparse:
        _check_sexes(figures, shared, findings)
    for name in figures.vocabulary.on_scale("territory"):
        if name in figures.dimensions and not figures.has_levels:
            _check_territory(figures, name, findings)
    if "department" in figures.dimensions and not figures.has_levels:
        _check_departments(figures, blocks, findings)
    if "month" in figures.dimensions:
        _check_months(figures, blocks, findings)
    if "year" in figures.dimensions:
        _check_years(figures, shared, findings)


def _check_sexes(figures: Figures, keys: list[Key], findings: Findings) -> None:
    at = figures.dimensions.index("sex")
    label = figures.vocabulary.members["sex"].label
    if len(present := {key[at] for key in keys}) == 1:
        findings.warn(
            Text("The file has one sex only: {sex}."),
            sex=label(str(present.pop())),
        )
        return
    for rows in figures.grouped("sex", "age", keys=keys).values():
        if rows[0][at] == UNDIVIDED["sex"]:
            continue
        for sex in set(SEXES) - {row[at] for row in rows}:
            if findings.choices.get("missing") == "zero" and figures.kind.additive:
                figures.values |= {figures.with_member(row, "sex", sex): 0.0 for row in rows}
            elif not figures.is_excused(rows[0], "sex", "age"):
                findings.problem(
                    figures.place(rows[0]),
                    Text("“{sex}” is missing for {block}."),
                    causes.GAPS,
                    sex=label(sex),
                    block=figures.described(rows[0], "sex", "age"),
                )
                offer_zeros(figures, findings)


def _check_territory(figures: Figures, name: str, findings: Findings) -> None:
    territory, present = figures.vocabulary.territory, figures.present(name)
    excused = present | territory.changed
    absent = [part.name for part in territory.departments if part.code not in excused]
    if absent and present != {territory.code} and not figures.rejected:
        findings.warn(
            Text("Under “{dimension}” there are no figures for: {names}."),
            dimension=figures.dimension(name).label,
            names=listed(absent),
        )


def _check_departments(figures: Figures, keys: list[Key], findings: Findings) -> None:
    territory, at = figures.vocabulary.territory, figures.dimensions.index("department")
    local = [key for key in keys if key[at] != territory.code]
    present, names = {key[at] for key in local} - territory.changed, territory.names
    within = [name for name in figures.dimensions if figures.dimension(name).summable]
    holes = []
    for rows in figures.grouped(*within, keys=local).values():
        if (lacking := present - {row[at] for row in rows}) and not figures.is_excused(
            rows[0], *within
        ):
            hole = Text("{block}: {names}").format(
                block=figures.described(rows[0], *within),
                names=listed(sorted(names[str(code)] for code in lacking), most=3),
            )
            holes.append(hole)
    if holes:
        findings.warn(
            Text("Departments that the file has elsewhere are missing in {holes}."),
            holes=listed(holes, most=4),
        )


def _check_months(figures: Figures, keys: list[Key], findings: Findings) -> None:
    at = figures.dimensions.index("month")
    # Some months of a year may be by sex, and the others for both together.
    is_mixed = "sex" in figures.dimensions and UNDIVIDED["sex"] in figures.present("sex")
    blocks = figures.grouped("month", "age", *["sex"] * is_mixed, keys=keys).values()
    months = {rows[0]: {row[at] for row in rows} for rows in blocks}
    if short := [r for r, own in months.items() if len(own) < 12 and UNDIVIDED["month"] not in own]:
        findings.warn(
            Text("Some months are missing for: {blocks}."),
            blocks=listed((figures.described(row, "month", "age") for row in short[:100]), most=4),
        )


def _check_years(figures: Figures, keys: list[Key], findings: Findings) -> None:
    at, country = figures.dimensions.index("year"), figures.vocabulary.territory.code
    local: dict = {}
    national: dict = {}
    for key in keys:
        sums = national if country in key else local
        sums[key[at]] = sums.get(key[at], 0.0) + figures.values[key]
    totals = local | national
    years = sorted(totals)
    is_annual = sum(b - a == 1 for a, b in pairwise(years)) >= len(years) / 2
    if is_annual and (absent := [y for y in range(years[0], years[-1]) if y not in totals]):
        findings.warn(
            Text("These years are missing: {years}."),
            years=listed(absent),
        )
    if (
        is_annual
        and len(years) > 2
        and figures.kind.additive
        and figures.vocabulary.main.minimum == 0
    ):
        _warn_of_outlying_years([(year, totals[year]) for year in years], findings)


def _warn_of_outlying_years(totals: list[tuple[int, float]], findings: Findings) -> None:
    for position, (year, total) in enumerate(totals):
        start = min(max(position - 1, 0), len(totals) - 3)
        beside = [other for y, other in totals[start : start + 3] if y != year]
        if total * _FAR < min(beside):
            text = Text(
                "{year} adds up to only {total:,.0f}, far below its neighbours ({beside:,.0f} or "
                "more). It may be incomplete."
            )
            way_out = offer_without(year, {year for year, _ in totals}, findings)
            warning = text.format(year=year, total=total, beside=min(beside))
            findings.warn(Text("{warning} {way_out}"), warning=warning, way_out=way_out)
        elif total > _FAR * max(beside):
            text = Text(
                "{year} adds up to {total:,.0f}, far above its neighbours ({beside:,.0f} or less)."
            )
            findings.warn(text, year=year, total=total, beside=max(beside))
