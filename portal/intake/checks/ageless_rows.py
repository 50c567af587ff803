"""Keep the departments' totals of births or deaths beside the country's by age."""

from collections import Counter

from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL
from portal.intake.layout.labelled_cells import Key
from projections.catalogue.dimensions import SEXES
from projections.observed.registers.joining import ALL_AGES
from projections.text import Text


def keep_as_all_ages(lone: list[Key], figures: Figures, findings: Findings) -> bool:
    """Give departments' totals with no parts one group of every age. True if there were any.

    An answer to the question on totals still decides, as it did before they could be kept.
    """
    dimensions = figures.dimensions
    if figures.kind.name not in ("births", "deaths") or "totals" in findings.choices:
        return False
    if not {"department", "age"} <= set(dimensions):
        return False
    place, age = dimensions.index("department"), dimensions.index("age")
    country = (TOTAL, figures.vocabulary.territory.code)
    rows = [key for key in lone if key[age] == TOTAL and key[place] not in country]
    if not rows:
        return False
    by_sex = [
        key for key in rows if "sex" not in dimensions or key[dimensions.index("sex")] != TOTAL
    ]
    # Totals of both sexes wait for the next pass, when those of each sex can check them.
    for key in by_sex:
        figures.rename(key, figures.with_member(key, "age", ALL_AGES))
    if not by_sex:
        _split_by_sex(rows, figures, findings)
    findings.note(
        Text("The departments that have only a total keep it. The run spreads it by age.")
    )
    return True


def _split_by_sex(rows: list[Key], figures: Figures, findings: Findings) -> None:
    year, sex = figures.dimensions.index("year"), figures.dimensions.index("sex")
    counts: Counter = Counter()
    for key, value in figures.values.items():
        if key[sex] in SEXES and value > 0:
            counts[key[year], key[sex]] += value  # type: ignore[assignment]
    for key in rows:
        amount, whole = figures.values.pop(key), sum(counts[key[year], one] for one in SEXES)
        for one in SEXES:
            part = figures.with_member(figures.with_member(key, "age", ALL_AGES), "sex", one)
            figures.values[part] = amount * (counts[key[year], one] / whole if whole else 0.5)
    findings.note(
        Text("Departments' totals of both sexes were split as the year's other figures are.")
    )
