"""The steps from a file's figures to a checked input, in their order."""

from portal.intake.checks import (
    age_groups,
    meaning,
    open_groups,
    other_places,
    own_detail,
    totals,
    units,
)
from portal.intake.checks.coverage import check_coverage
from portal.intake.checks.records import Figures
from portal.intake.checks.sum_tolerance import Sums
from portal.intake.checks.unknowns import settle_unknowns
from portal.intake.checks.years import settle_periods
from portal.intake.findings import NOWHERE, Findings
from portal.intake.layout.captions import Captions
from projections.text import Text


def check(figures: Figures, captions: Captions, findings: Findings) -> None:
    """Leave the figures with no total, unknown or gap, or else record why that cannot be."""
    if "year" in figures.dimensions:
        settle_periods(figures, findings)
    if "age" in figures.dimensions:
        open_groups.name_the_rest(figures)
    if own_detail.has_own_detail(figures, findings):
        own_detail.leave_out_dashes(figures, findings)
    totals.drop_undivided_dimensions(figures, findings)
    if figures.kind.additive:
        _settle_counts(figures, captions, findings)
    else:
        _settle_rates(figures, captions, findings)
    other_places.leave_out_abroad(figures, findings)
    other_places.leave_out_stayers(figures, findings)
    settle_unknowns(figures, findings)
    if own_detail.has_own_detail(figures, findings):
        own_detail.refuse_totals_beside_parts(figures, findings)
    if not figures.values:
        if not findings.problems:
            findings.problem(
                NOWHERE,
                Text("No figure is left once totals and unknowns are set aside."),
            )
        return
    totals.drop_undivided_dimensions(figures, findings)
    if "age" in figures.dimensions and not figures.has_levels:
        if figures.kind.name in age_groups.CHILDBEARING_KINDS:
            age_groups.close_childbearing_ages(figures, findings)
        if figures.kind.all_ages:
            open_groups.open_last_age(figures, findings)
        age_groups.check_ages(figures, findings)
        meaning.settle_life_table(figures, captions, findings)
    if figures.dimensions:
        check_coverage(figures, findings)


def _settle_counts(figures: Figures, captions: Captions, findings: Findings) -> None:
    meaning.settle_words(figures, captions, findings)
    sums = Sums(figures, findings)
    units.check_ranges(figures, findings)
    other_places.doubt_numbering(figures, findings)
    other_places.settle_groups(figures, sums, findings)
    if "age" in figures.dimensions:
        age_groups.remove_subtotals(figures, sums)
    if own_detail.has_own_detail(figures, findings):
        own_detail.keep_lone_totals(figures, sums, findings)
    totals.settle_totals(figures, sums, findings)
    own_detail.settle_uneven_years(figures, sums, findings)
    other_places.settle_country(figures, sums, findings)
    sums.report()
    units.convert_counts(figures, captions.units, findings)


def _settle_rates(figures: Figures, captions: Captions, findings: Findings) -> None:
    other_places.settle_groups(figures, Sums(figures, findings), findings)
    totals.set_aside_wholes(figures, findings)
    meaning.settle_words(figures, captions, findings)
    units.convert_rates(figures, captions.units, findings)
    if figures.kind.name == "mortality_rates":
        open_groups.close_oldest_rates(figures, findings)
    units.doubt_percentages(figures, findings)
    units.check_ranges(figures, findings)
