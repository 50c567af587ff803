"""The projection as an analysis of a revision."""

from projections.analyses.projection import checks
from projections.analyses.projection.assembly import assemble
from projections.analyses.projection.count_tables import count_tables
from projections.analyses.projection.rate_tables import rate_tables
from projections.analysis import Analysis, Context, Need, Tables
from projections.arrays import after_earlier
from projections.settings import Settings
from projections.text import Text


def project(context: Context) -> Tables:
    assembly = assemble(context)
    baseline, model = assembly.baseline, assembly.model
    context.stage(Text("Cohorts"))
    outcomes = list(model.outcomes())
    tables = count_tables(baseline, model, outcomes)
    checks.check_books(baseline, tables)
    checks.say_what_gave(baseline, model, outcomes)
    assembly.registered.report(model, outcomes)
    assembly.migrants.report(model, outcomes)
    tables |= assembly.migrants.tables(model, outcomes)
    context.report.charts += assembly.fertility.charts(assembly.fertility_rates)
    if assembly.survival.national and assembly.death_rates is not None:
        context.report.charts += assembly.survival.national.charts(assembly.death_rates[0])
    return after_earlier(tables | rate_tables(assembly, tables["population"]), context)


def needs(settings: Settings) -> list[Need]:
    def optional(purpose: Text, *kinds: str) -> Need:
        return Need(kinds, purpose, required=False)

    return [
        Need(
            ("population",),
            Text("The base population"),
            required=settings.estimates is None,
        ),
        Need(
            ("tfr", "fertility_rates", "births"),
            Text("The level of fertility"),
            required=not settings.fertility.tfr_path,
        ),
        optional(
            Text("The age pattern of fertility"),
            "fertility_rates",
        ),
        Need(
            (
                "deaths",
                "mortality_rates",
                "death_probabilities",
                "survival_ratios",
                "deaths_by_birth_year",
            ),
            Text("Mortality by sex and age"),
        ),
        optional(Text("The trend of mortality"), "life_expectancy"),
        optional(
            Text("The future age pattern of mortality"),
            "model_life_table",
            "model_life_tables",
        ),
        optional(
            Text("The departments' fertility"),
            "department_fertility",
        ),
        optional(
            Text("The departments' mortality"),
            "department_life_expectancy",
        ),
        optional(
            Text("Migration between departments"),
            "migration_flows",
            "emigration_rates",
        ),
        optional(
            Text("The level of internal migration"),
            "emigration_index",
        ),
        optional(
            Text("Where internal migrants go"),
            "destination_shares",
        ),
        optional(Text("Targets for internal migration"), "net_internal_migration_rate"),
        optional(Text("International migration"), "net_migration", "immigration"),
        optional(Text("Emigration abroad"), "emigration", "international_emigration_rates"),
        optional(
            Text("The ages of international migrants"),
            "migration_age_pattern",
        ),
        optional(
            Text("International migration by department"),
            "international_shares",
        ),
        optional(Text("The sex of newborns"), "sex_ratio_at_birth"),
    ]


PROJECTION = Analysis(
    "projection",
    Text("Projection"),
    wanted=lambda settings: settings.base_date is not None and not settings.imported,
    needs=needs,
    compute=project,
)
