"""Bring figures to the unit of their kind, and check that they lie in its range."""

import math
from collections.abc import Mapping
from decimal import Decimal

from portal.intake import causes
from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL
from portal.intake.labels.titles import (
    says_in_millions,
    says_in_percent,
    says_in_thousands,
    says_per_thousand,
)
from portal.intake.layout.labelled_cells import Key
from portal.intake.problems import Question
from portal.intake.words import Percentage
from projections.catalogue.dimensions import BIRTHS, DEATHS, PERCENT, PERSONS
from projections.catalogue.specs import Column
from projections.text import Text

BASES = {
    "1": Text("per person"),
    "100": Text("per 100"),
    "1000": Text("per 1,000"),
    "100000": Text("per 100,000"),
}
UNITS = {
    "units": Text("In units"),
    "thousands": Text("In thousands"),
    "millions": Text("In millions"),
}
_PLACES = {"thousands": 3, "millions": 6}
# With fewer of its rates out of range, a file has slips and not another base.
_SHARE_OUT_OF_RANGE = 0.2


def convert_rates(figures: Figures, titles: list[str], findings: Findings) -> None:
    """Rates per thousand, or on another base, become rates per person."""
    most = figures.vocabulary.main.maximum
    rates = [value for value in figures.values.values() if value > 0]
    if not figures.vocabulary.main.per_thousand or most is None or not rates:
        return
    are_too_high = sum(rate > most for rate in rates) >= _SHARE_OUT_OF_RANGE * len(rates)
    is_stated = says_per_thousand(titles)
    if not (are_too_high or is_stated or "per" in findings.choices):
        return
    fitting = [base for base in BASES if max(rates) / int(base) <= most]
    if are_too_high and (is_stated or fitting[:1] == ["1000"]) and "per" not in findings.choices:
        base: str | None = "1000"
    else:
        question = Text("The rates reach {highest:,.6g}. On what base are they given?").format(
            highest=max(rates)
        )
        base = findings.ask("per", question, BASES)
    if base != "1":
        # Until the answer comes, the widest base keeps every rate from being reported as too high.
        shift(figures, 1 - len(base or "100000"))
        findings.note(
            Text("The rates are {base}, and were converted to rates per person."),
            base=BASES[base or "100000"],
        )


def doubt_percentages(figures: Figures, findings: Findings) -> None:
    """A percentage that lost its format, as on pasting its value, is a hundred times less."""
    values, main = figures.values.values(), figures.vocabulary.main.name
    cells = (source.cell(main) for source in figures.sources.values())
    if any(isinstance(cell, Percentage) or "%" in str(cell) for cell in cells):
        return
    if figures.vocabulary.main.unit == PERCENT and any(values) and all(abs(v) < 1 for v in values):
        findings.warn(
            Text(
                "The figures are per 100, and all are under 1. If 0.04 stands for 4%, type 4, or "
                "have the cell formatted as a percentage."
            )
        )


def convert_counts(figures: Figures, titles: list[str], findings: Findings) -> None:
    """Counts in thousands become counts."""
    if says_per_thousand(titles):
        findings.warn(
            Text("The file speaks of rates per thousand, but “{kind}” is a count of {unit}."),
            kind=figures.kind.label,
            unit=figures.vocabulary.main.unit,
        )
    if says_in_percent(titles) and all(abs(value) <= 100 for value in figures.values.values()):
        findings.warn(
            Text("The figures look like percentages, but “{kind}” is a count of {unit}."),
            kind=figures.kind.label,
            unit=figures.vocabulary.main.unit,
        )
    largest = max((abs(value) for value in figures.values.values() if value == value), default=0.0)
    question = Text("The figures reach {largest:,.10g}. In what unit are they given?").format(
        largest=largest
    )
    in_millions = says_in_millions(titles) or findings.choices.get("unit") == "millions"
    options = {unit: text for unit, text in UNITS.items() if unit != "millions" or in_millions}
    if says_in_thousands(titles) or in_millions or "unit" in findings.choices:
        why = Text("A title or a note speaks of thousands or millions. {question}")
        if (unit := findings.ask("unit", why.format(question=question), options)) in _PLACES:
            shift(figures, _PLACES[unit])
            findings.note(
                Text("The figures are in thousands, and were multiplied by 1,000.")
                if unit == "thousands"
                else Text("The figures are in millions, and were multiplied by 1,000,000.")
            )
            return
    elif largest < 1000 and _are_rounded_fractions(figures):
        offer = findings.offers["unit"] = Question("unit", question, options)
        findings.warn(
            Text(
                "“{kind}” is a count of {unit}, but the figures have decimals and reach only "
                "{largest:g}. They may be rates, or in thousands: if so, choose {answer}."
            ),
            kind=figures.kind.label,
            unit=figures.vocabulary.main.unit,
            largest=largest,
            answer=offer.answer_name("thousands"),
        )
    if "decimal" not in findings.choices and _look_like_thousands(figures):
        findings.warn(
            Text(
                "Many counts are under 1,000 and have three decimals. If 58.309 stands "
                "for 58,309, a spreadsheet took the thousands separator for a decimal point."
            )
        )


def _are_rounded_fractions(figures: Figures) -> bool:
    """Estimated counts keep many decimals, and tables in thousands one or two."""
    values = [value for value in figures.values.values() if value]
    if figures.vocabulary.main.unit not in (PERSONS, BIRTHS, DEATHS):
        return False
    are_rounded = all(value == round(value, 2) for value in values)
    return are_rounded and sum(value % 1 > 0 for value in values) > 0.6 * len(values)


def _look_like_thousands(figures: Figures) -> bool:
    """Whole counts prove nothing: `1.319.108` stays text, and so is read right beside them."""
    fractions = [value for value in figures.values.values() if value % 1 > 0]
    if not all(abs(value) < 1000 and value == round(value, 3) for value in fractions):
        return False
    return sum(value != round(value, 2) for value in fractions) > max(1, 0.6 * len(fractions))


def shift(figures: Figures, places: int) -> None:
    """Move the decimal point, so that 58.3 per thousand is the very 0.0583 that one would type."""
    figures.values = {k: float(Decimal(repr(v)).scaleb(places)) for k, v in figures.values.items()}


def check_ranges(figures: Figures, findings: Findings) -> None:
    for column in figures.kind.columns:
        is_main = column is figures.vocabulary.main
        cells: Mapping = figures.values if is_main else figures.others.get(column.name, {})
        low = -math.inf if column.minimum is None else column.minimum
        high = math.inf if column.maximum is None else column.maximum
        for key in [] if column.is_text else [k for k, v in cells.items() if v < low or v > high]:
            if is_main or TOTAL not in key:
                _report_range(figures, key, column, cells[key], findings)
                cells[key] = math.nan  # type: ignore[index]


def _report_range(
    figures: Figures, key: Key, column: Column, value: float, findings: Findings
) -> None:
    if column.minimum == 0 and value < 0:
        text = Text("{value:,.10g} is negative. Expected 0 or more ({unit}).")
    else:
        text = Text("{value:,.10g} is out of range. Expected {range} ({unit}).")
    place = figures.sources[key].place(column.name)
    findings.problem(
        place, text, causes.RANGE, value=value, range=range_of(column), unit=column.unit
    )


def range_of(column: Column) -> Text:
    """A column's valid values, in words."""
    if column.minimum is None and column.maximum is None:
        return Text("any value")
    if column.maximum is None:
        return Text("{low:g} or more").format(low=float(column.minimum or 0))
    if column.minimum is None:
        return Text("at most {high:g}").format(high=float(column.maximum))
    return Text("{low:g} to {high:g}").format(low=float(column.minimum), high=float(column.maximum))
