"""The estimates as an analysis of a revision."""

from collections.abc import Sequence
from itertools import pairwise

from projections.analyses.estimates.history import History
from projections.analyses.estimates.migration import report_international
from projections.analyses.estimates.preparation import Prepared, prepare
from projections.analyses.estimates.regions import options
from projections.analyses.estimates.review import review
from projections.analyses.estimates.splicing import splice
from projections.analyses.estimates.tables import estimate_tables
from projections.analyses.estimates.totals_only import totals_dates, with_totals_only
from projections.analyses.estimates.unused_years import warn_of_unused_years
from projections.analyses.estimates.vitals import Vitals
from projections.analysis import Analysis, Context, Need, Tables
from projections.catalogue.registry import INPUT_KINDS
from projections.observed.populations.census_omission import refuse_unknown_dates
from projections.observed.populations.censuses import read_censuses
from projections.observed.record import once
from projections.settings import Settings
from projections.text import ProjectionError, Text, listed


@once
def estimate(context: Context) -> Tables:
    context.stage(Text("Census preparation"))
    counted = read_censuses(context)
    vitals = Vitals(context, counted[-1].people)
    dates = totals_dates(context, counted)
    refuse_unknown_dates(context, [*(census.date for census in counted), *dates])
    censuses = with_totals_only(context, prepare(context, counted, vitals), dates, vitals)
    history = History(context, censuses, vitals)
    context.stage(Text("Years between censuses"))
    _refuse_a_lone_residual(context, censuses)
    done = splice(history, censuses) if options(context).method == "splice" else censuses[0].year
    for first, last in pairwise(year for year in history.censuses if year >= done):
        history.join(first, last)
    last_year = _last_year(history)
    if last_year > censuses[-1].year:
        history.extend(censuses[-1].year, last_year)
    report_international(context, history.abroad)
    vitals.report()
    warn_of_unused_years(history, censuses)
    tables = estimate_tables(history, censuses, last_year)
    review(history, censuses, tables)
    _say_what_the_projection_ignores(history, last_year)
    return tables


def _last_year(history: History) -> int:
    context, last_census = history.context, max(history.censuses)
    base, chosen = context.settings.base_date, options(context).last_year
    if base and chosen and chosen != base.year:
        raise ProjectionError(
            Text(
                "The estimates end in {chosen}, but the projection starts in {base}. Make them "
                "the same, or leave the last year empty."
            ),
            chosen=chosen,
            base=base.year,
        )
    year = base.year if base else chosen or last_census
    if year < min(history.stocks):
        raise ProjectionError(
            Text("The estimates cannot end in {year}: the first population is of {first}."),
            year=year,
            first=min(history.stocks),
        )
    if year < last_census:
        context.report.note(
            Text(
                "The estimates close on the census of {census}, but are published only up to "
                "{year}."
            ),
            census=last_census,
            year=year,
        )
    return year


def _refuse_a_lone_residual(context: Context, censuses: Sequence[Prepared]) -> None:
    if options(context).method == "residual" and len(censuses) < 2:
        raise ProjectionError(
            Text(
                "Migration by residual needs two censuses or more, and there is only that of "
                "{date}."
            ),
            date=censuses[0].census.date,
        )


def _say_what_the_projection_ignores(history: History, last_year: int) -> None:
    context = history.context
    if context.settings.base_date is None:
        return
    given = context.inputs.members("population", "year")
    if both := sorted(year for year in given & set(history.stocks) if year <= last_year):
        context.report.warn(
            Text(
                "The population given for {years} replaces the estimates of those years, so the "
                "estimated events no longer add up to its changes."
            ),
            about=("population",),
            years=listed(both),
        )


def needs(settings: Settings) -> list[Need]:
    def need(*kinds: str, required: bool = False) -> Need:
        return Need(kinds, INPUT_KINDS[kinds[0]].label, required)

    method = settings.estimates.method if settings.estimates else None
    # One census can be prepared, and projected from, with no registers at all.
    carried = method == "residual" or bool(
        settings.estimates and settings.estimates.rebuild_censuses
    )
    by_method = {
        "cohorts": [
            need("net_migration", "net_migration_per_thousand", "immigration", "emigration"),
            need("migration_flows", "emigration_rates"),
            need("internal_migration_level"),
            need("migration_age_pattern"),
            need("international_shares"),
        ],
        "residual": [need("migration_timing")],
        "splice": [need("previous_projection", required=True), need("migration_timing")],
    }
    return [
        need("censuses", required=True),
        need("births", required=carried),
        need("deaths", "mortality_rates", "death_probabilities", required=carried),
        need("department_totals"),
        need("territory_changes"),
        need("census_omission"),
        need("omission_totals"),
        *by_method.get(str(method), []),
    ]


ESTIMATES = Analysis(
    "estimates",
    Text("Estimates from censuses"),
    wanted=lambda settings: settings.estimates is not None and not settings.imported,
    needs=needs,
    compute=estimate,
)
