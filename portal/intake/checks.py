"""The steps from a file's figures to a checked input, in their order."""

from portal.intake import age_checks, country, totals, units
from portal.intake.coverage import check_coverage
from portal.intake.figures import Figures
from portal.intake.findings import NOWHERE, Findings
from portal.intake.sums import Sums
from portal.intake.unknowns import settle_unknowns
from projections.text import Text


def check(figures: Figures, titles: list[str], findings: Findings) -> None:
    """Leave the figures with no total, unknown or gap, or else record why that cannot be."""
    totals.drop_undivided_dimensions(figures, findings)
    if figures.kind.additive:
        _settle_counts(figures, titles, findings)
    else:
        _settle_rates(figures, titles, findings)
    country.leave_out_abroad(figures, findings)
    country.leave_out_stayers(figures, findings)
    settle_unknowns(figures, findings)
    if not figures.values:
        if not findings.problems:
            findings.problem(
                NOWHERE,
                Text(
                    "No figure is left once totals and unknowns are set aside.",
                    "No queda ninguna cifra al apartar los totales y los casos sin especificar.",
                ),
            )
        return
    totals.drop_undivided_dimensions(figures, findings)
    if "age" in figures.dimensions and not figures.has_levels:
        if figures.kind.name in age_checks.CHILDBEARING_KINDS:
            age_checks.close_childbearing_ages(figures, findings)
        age_checks.check_ages(figures, findings)
    if figures.dimensions:
        check_coverage(figures, findings)


def _settle_counts(figures: Figures, titles: list[str], findings: Findings) -> None:
    sums = Sums(figures, findings)
    units.check_ranges(figures, findings)
    country.doubt_numbering(figures, findings)
    country.settle_groups(figures, sums, findings)
    if "age" in figures.dimensions:
        age_checks.remove_subtotals(figures, sums)
    totals.settle_totals(figures, sums, findings)
    country.settle_country(figures, sums, findings)
    sums.report()
    units.convert_counts(figures, titles, findings)


def _settle_rates(figures: Figures, titles: list[str], findings: Findings) -> None:
    country.settle_groups(figures, Sums(figures, findings), findings)
    totals.set_aside_wholes(figures, findings)
    units.convert_rates(figures, titles, findings)
    units.doubt_percentages(figures, findings)
    units.check_ranges(figures, findings)
