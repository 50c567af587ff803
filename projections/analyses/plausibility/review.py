"""Every check of plausibility, on one scenario's inputs and results."""

from projections.analyses.plausibility import agreement, hypotheses, results, slips, unusual_years
from projections.analyses.plausibility.evidence import Evidence
from projections.analysis import Context

CHECKS = (
    *unusual_years.CHECKS,
    *agreement.CHECKS,
    *hypotheses.CHECKS,
    *slips.CHECKS,
)


def warn_of_implausible(context: Context) -> None:
    evidence = Evidence(context)
    # An analysis that publishes no population may have been given only the ages that it needs.
    for check in CHECKS + (results.CHECKS if "population" in context.tables else ()):
        check(evidence)
